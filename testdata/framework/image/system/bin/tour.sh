# shellcheck shell=sh

echo "The process tree:"
ps -o pid,ppid,pgid,user,comm | awk -v own=$$ '
  function show(pid, indent,   count, list, i) {
    printf "%5d  %-7s %s%s\n", pid, user[pid], indent, name[pid]
    count = split(children[pid], list)
    for (i = 1; i <= count; i++) show(list[i], indent "  ")
  }
  NR > 1 && $3 != own { user[$1] = $4; name[$1] = $5; children[$2] = children[$2] " " $1 }
  END { show(1, "") }'

echo "The registered services: $(service list | xargs)"
service call power shutdown toured
