#!/system/bin/sh
# shellcheck shell=sh
# Crashes the first time that it runs, and then behaves.

echo "database: running as uid $(id -u)"
sleep 0.5
if mkdir /data/database/crashed 2>/dev/null; then
  echo "database: crashing; init restarts a service 5 seconds after its last start"
  kill -KILL $$
fi
setprop vendor.database.ready 1
exec sleep 1000
