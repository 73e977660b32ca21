-- A session's summary, as JSON. It holds only while sessions.stale is 0, and a later change of its members sets that to 1
-- everywhere. So every older session starts stale, and is summed up in the background.
create table session_summaries (
    session_id bigint primary key references sessions (id) on delete cascade,
    figures text not null
);

-- revision counts the changes, so that a summary which was made before the last is not kept.
alter table sessions add column stale bigint not null default 1;
alter table sessions add column revision bigint not null default 0;
create index stale_sessions on sessions (id) where stale = 1;
create index sessions_by_unit_and_patient on sessions (unit, patient_code, started_ms, source_kind);

-- JSON: for each reading, its time_s, systolic and diastolic. Null in a row of an earlier version.
-- A day's second session has a day_ms of one more than its first.
alter table imported_sessions add column readings text;
create index imported_sessions_by_day on imported_sessions (unit, day_ms);

-- Each time that a patient's own settings were restated. The last holds.
create table patient_settings (
    id KEY,
    unit text not null,
    patient_code text not null,
    time_ms bigint not null,
    skew_ms bigint not null,
    by_whom text,
    limit_mmhg double precision,
    access text,
    target_weight_kg double precision
);
create index patient_settings_by_patient on patient_settings (unit, patient_code, id);

-- The row of patient_settings that the chair then had.
alter table session_patients add column settings_revision bigint;
