-- The blinded studies of each unit. A session says in its own events which one it took part in.
create table studies (
    id KEY,
    unit text not null,
    study text not null,
    reading_every_s double precision not null,
    started_ms bigint not null,
    ended_ms bigint,
    planned_patients bigint not null,
    planned_sessions bigint not null,
    planned_falls bigint not null
);
create unique index one_running_study on studies (unit) where ended_ms is null;
