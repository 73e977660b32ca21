-- What the station showed of each device under a chair's id: its alarms, its session's clock, and the commands that
-- wait for it to come back.
alter table chairs add column devices text;

-- Who ended a session at the station while its chair was offline. It is null again once the chair's own end is stored.
alter table sessions add column ended_by text;

-- Codes that differ only in case, spaces or punctuation.
create index sessions_by_likeness on sessions (
    unit, lower(replace(replace(replace(replace(patient_code, '-', ''), '_', ''), '.', ''), ' ', '')));
