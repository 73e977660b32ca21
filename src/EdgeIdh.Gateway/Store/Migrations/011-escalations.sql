-- One spell in which an alarm sounded unanswered. since_s is the alarm's own, and sounding_ms is by the gateway's
-- clock. A spell that ends before any receiver is tried is deleted.
create table escalations (
    id text primary key,
    unit text not null,
    chair text not null,
    session text,
    alarm text not null,
    priority text not null,
    reason text not null,
    since_s double precision,
    sounding_ms bigint not null,
    ended bigint not null default 0
);
create index escalations_by_session on escalations (unit, chair, session);
create index open_escalations on escalations (unit) where ended = 0;

-- What came of the last try at each receiver, which are numbered from 1. failure is null once it has been delivered.
create table escalation_posts (
    escalation text not null,
    receiver bigint not null,
    name text not null,
    time_ms bigint not null,
    failure text,
    primary key (escalation, receiver)
);
