-- Each recording that a chair has deleted from its card. time_ms is when the gateway learnt of it, and chair_time_ms
-- when it happened, by the chair's clock. was_only_copy is 1 if the gateway neither had it nor had erased it.
create table card_removals (
    unit text not null,
    chair text not null,
    session text not null,
    cause text not null,
    time_ms bigint not null,
    chair_time_ms bigint not null,
    was_only_copy bigint not null,
    primary key (unit, chair, session)
);
create index lost_recordings on card_removals (time_ms) where was_only_copy = 1;

-- The erasures that this store has had. record is JSON with a version of its own, and holds no patient's code.
create table erasures (
    id text primary key,
    record text not null
);
