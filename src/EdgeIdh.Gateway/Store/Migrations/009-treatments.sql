-- The weights and fluid of a session that is over, as a nurse restated them. The last outranks the chair's own events.
-- A row of hospital_messages whose seq is 0 reports the amendment whose id is its variant.
create table treatment_amendments (
    id KEY,
    session_id bigint not null references sessions (id) on delete cascade,
    time_ms bigint not null,
    by_whom text,
    weight_kg double precision,
    target_weight_kg double precision,
    weight_after_kg double precision,
    uf_goal_ml double precision,
    uf_removed_ml double precision,
    standing_systolic_mmhg double precision,
    standing_diastolic_mmhg double precision
);
create index treatment_amendments_by_session on treatment_amendments (session_id, id);

alter table imported_sessions add column weight_kg double precision;
alter table imported_sessions add column target_weight_kg double precision;
alter table imported_sessions add column weight_after_kg double precision;
alter table imported_sessions add column uf_goal_ml double precision;
alter table imported_sessions add column uf_removed_ml double precision;
alter table imported_sessions add column uf_mean_rate_ml_h double precision;
