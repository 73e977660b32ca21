-- A message whose number was taken by other content. digest tells it from another such, and from its own repeats.
create table conflicting_messages (
    id KEY,
    session_id bigint not null references sessions (id) on delete cascade,
    seq bigint not null,
    type text not null,
    digest text not null,
    payload text not null,
    unique (session_id, seq, digest)
);

-- lost counts the numbers for which the chair had no message left. A session with any, or a conflict, is not complete.
alter table sessions add column lost bigint not null default 0;
alter table sessions add column conflicts bigint not null default 0;
update sessions set lost = (
    select count(*) from messages where session_id = sessions.id and type <> 'features' and type = 'lost');

-- The store's own clock, which no step of the system's moves, and what the system's said at the same moment.
create table store_clock (
    id bigint primary key,
    steady_ms bigint not null,
    system_ms bigint not null
);

-- How far the system's clock was ahead of the store's when the row was last written.
alter table sessions add column skew_ms bigint not null default 0;
alter table imported_sessions add column skew_ms bigint not null default 0;

-- The session's number in a table that has no dates; empty from one that has; null if that was not recorded.
alter table imported_sessions add column number text;

-- 1 where an alarm ended because the reading that raised it was withdrawn.
alter table alarm_log add column withdrawn bigint not null default 0;

-- It counts an account's changes, so that undoing one revives no sign-in.
alter table accounts add column revision bigint not null default 0;

-- variant is 0 for the event in messages, or else the id in conflicting_messages.
-- parked is 1 for a message that the hospital keeps refusing for its content. It waits for a person.
alter table hospital_messages add column variant bigint not null default 0;
alter table hospital_messages add column parked bigint not null default 0;
