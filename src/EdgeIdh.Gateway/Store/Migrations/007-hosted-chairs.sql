-- The chairs that an administrator has had the gateway run itself (hosted is 1), and those that a board has since taken
-- over (0). The second kind stay with their boards even if the settings still name them.
create table hosted_chairs (
    unit text not null,
    chair text not null,
    hosted bigint not null,
    primary key (unit, chair)
);
