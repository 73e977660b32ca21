# shellcheck shell=bash disable=SC2154,SC2016
# Runs the dashboard's queries on the services' database, with the rights that docs/mqtt.md gives Grafana.

query() { run_in postgres psql -U "$1" -d edgeidh -v ON_ERROR_STOP=1 --no-align --tuples-only -c "$2"; }

# With -q, grep would stop at the first row, and psql would fail on the broken pipe.
has_rows() { query grafana "$1" | grep '[1-9]' >/dev/null; }

check_dashboard() {
  local session title sql
  query edgeidh "create role grafana login; grant select on sessions, messages, alarm_log to grafana" >/dev/null
  session=$(query grafana "select id from sessions where chair = '7'")
  while IFS=$'\t' read -r title sql; do
    sql=${sql//'${unit:sqlstring}'/"'ward-4'"}
    sql=${sql//'${session:sqlstring}'/"'$session'"}
    sql=${sql//'${__from}'/0}
    sql=${sql//'${__to}'/$((($(date +%s) + 86400) * 1000))}
    check "the dashboard's \"${title%%:*}\" has rows" has_rows "$sql"
  done < <(jq -r '(.templating.list[] | select(.type == "query") | [.label, .query]),
    (.panels[] | .title as $title | .targets[] | [$title, .rawSql]) | @tsv' deploy/grafana-dashboard.json)
}
