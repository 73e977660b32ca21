-- A dialysis machine that has been given a chair, in the settings or on the Fleet page.
-- name_key is its name in lower case.
-- bed and device are what it first said of itself; speaks_for_many is 1 once it has named others too.
-- memory is JSON with a version of its own. waiting holds the commands that its chair has not yet taken, one to a line.
create table machines (
    name_key text primary key,
    name text not null,
    unit text not null,
    chair text not null,
    from_settings bigint not null,
    bed text not null,
    device text not null,
    speaks_for_many bigint not null,
    memory text not null,
    waiting text not null
);
