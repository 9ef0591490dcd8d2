# shellcheck shell=sh
# What the tests' scripts may call inside the sandbox, besides the harness's poll and await.

booted() { await sys.boot_completed 1; }
gone() { [ ! -e "/proc/$1" ]; }
running() { service call activity processes | grep -q "^$1 .* running"; }

# The pid of the process with this name. Unlike pidof, it does not go by the program's file.
pid() { grep -lx "$1" /proc/[0-9]*/comm 2>/dev/null | cut -d/ -f3; }

# A line of a process's status: status NAME KEY
status() { sed -n "s/^$2:[[:space:]]*//p" "/proc/$(pid "$1")/status" | xargs; }

# Every process but init and this script's own, zombies too, as "name < parent uid:gid".
tree() {
  cat /proc/[0-9]*/status 2>/dev/null | awk -v own="$(cut -d' ' -f5 /proc/$$/stat)" '
    $1 == "Name:" { name = $2 }
    $1 == "Pid:" { pid = $2; names[pid] = pid == 1 ? "init" : name }
    $1 == "PPid:" { parents[pid] = $2 }
    $1 == "Uid:" { ids[pid] = $2 }
    $1 == "Gid:" { ids[pid] = ids[pid] ":" $2 }
    $1 == "NSpgid:" && $2 != own && pid != 1 { shown[pid] = 1 }
    END { for (pid in shown) print names[pid], "<", names[parents[pid]], ids[pid] }' | sort
}

# Kills a process, and waits for the boot to complete again with its persistent app.
crash() {
  setprop sys.boot_completed 0
  kill -9 "$(pid "$1")"
  booted
  poll running demo.statusbar
}
