-- Every event, and the rows of features that have not been packed yet.
alter table messages rename to loose_messages;

-- encoding is the version of a pack's bytes: see PackEncoding.
alter table packed_features rename column lines to content;
alter table packed_features add column encoding bigint not null default 1;

-- 1 while a session may have features to pack. Every older session starts so, and is packed anew in the background.
alter table sessions add column unpacked bigint not null default 1;
create index unpacked_sessions on sessions (id) where unpacked = 1;

-- What the Grafana dashboard plots of a pack, kept for a week where SQL can read it. Each line has a row's seq,
-- time_ms, time_s and shortened payload, with the character 31 between them.
create table plotted_features (
    session_id bigint not null references sessions (id) on delete cascade,
    last_seq bigint not null,
    lines text not null,
    primary key (session_id, last_seq)
);

-- postgresql
alter table packed_features alter column content set storage external;

-- Rows of features pass through a table that is mostly old events, so its usual fifth would come too late.
alter table loose_messages set (autovacuum_vacuum_scale_factor = 0.02);

-- Dashboards go on reading messages, with the rights that they had.
create view messages as
    select session_id, seq, type, time_ms, time_s, payload from loose_messages
    union all
    select session_id,
        split_part(line, chr(31), 1)::bigint,
        'features',
        nullif(split_part(line, chr(31), 2), '')::bigint,
        nullif(split_part(line, chr(31), 3), '')::double precision,
        split_part(line, chr(31), 4)
    from plotted_features, unnest(string_to_array(lines, chr(10))) as line;

do $$
declare
    reader text;
begin
    for reader in
        select case when grantee = 0 then 'public' else grantee::regrole::text end
        from pg_class, aclexplode(relacl)
        where pg_class.oid = 'loose_messages'::regclass and privilege_type = 'SELECT'
    loop
        execute 'grant select on messages to ' || reader;
    end loop;
end
$$;
