#include "lint/shell_script.h"

#include <algorithm>
#include <set>
#include <string>

#include "image/paths.h"
#include "support/text.h"

namespace rc::lint {
namespace {

bool isAmong(std::string_view word, std::string_view list) {
  return !word.empty() && contains(list, cat(' ', word, ' '));
}

/// The script with one command on each line, and with neither comments nor quoted text.
std::string flatten(std::string_view script) {
  std::string flat;
  char quote = 0;
  int substitutions = 0;
  for (size_t i = 0; i < script.size(); ++i) {
    const char c = script[i];
    if (c == '\\') {
      ++i;
    } else if (quote != 0) {
      if (c == quote) quote = 0;
    } else if (c == '"' || c == '\'') {
      quote = c;
      flat += '_';
    } else if (c == '#' && (i == 0 || contains(" \t\n", script.substr(i - 1, 1)))) {
      i = std::min(script.find('\n', i), script.size()) - 1;
    } else if (script.substr(i, 2) == "$(" && script.substr(i, 3) != "$((") {
      flat += "_\n";
      ++substitutions;
      ++i;
    } else if (c == ')' && substitutions > 0) {
      flat += "\n: ";  // What follows is more arguments.
      --substitutions;
    } else if (c == '&' && i > 0 && script[i - 1] == '>') {
      flat += c;
    } else {
      flat += contains(";|&`", {&c, 1}) ? "\n" : c == '(' ? "(\n" : c == ')' ? ")\n" : cat(c);
    }
  }
  return flat;
}

}  // namespace

bool isShortLivedTool(std::string_view name) {
  return isAmong(
      name,
      " awk basename cat chcon chgrp chmod chown cp cut date dd dirname echo expr false find"
      " getprop grep head id insmod ln log ls md5sum mkdir mknod mkswap modprobe mount mv"
      " printf readlink restorecon rm rmdir rmmod sed seq setprop sort stat swapoff"
      " swapon sync test touch tr true umount uname wc ");
}

bool surelyEnds(std::string_view script) {
  if (contains(script, "ctl.stop")) return false;  // Init does not restart what has been stopped.
  const std::string flat = flatten(script);
  std::set<std::string_view> functions;
  for (const std::string_view line : split(flat, '\n')) {
    auto words = fields(line);
    const auto isPreamble = [](std::string_view word) {
      return contains(word, "=") || isAmong(word, " ! { } do elif else if then ");
    };
    words.erase(words.begin(), std::ranges::find_if_not(words, isPreamble));
    if (words.size() > 1 && isAmong(baseName(words[0]), " toolbox toybox toybox_vendor "))
      words.erase(words.begin());
    if (words.empty()) continue;
    // A loop over a file's lines ends with the file.
    if (words[0] == "while" && contains(line, " read ") && contains(flat, "done <")) continue;

    std::string_view command =
        words.front() == "function" && words.size() > 1 ? words[1] : words[0];
    if (words.front() == "function" || words.back().ends_with('(')) {
      functions.insert(command.substr(0, command.find('(')));
      continue;
    }
    if (command.ends_with(')')) {
      command.remove_suffix(1);
      if (words.size() == 1) continue;  // A pattern of a case.
    }
    const bool isBuiltIn =
        isAmong(command,
                " : [ [[ ] ]] break case cd continue done esac exit export fi for"
                " let local return set shift umask unset ");
    const bool naps = command == "sleep" && words.size() == 2 && parseInt(words[1], 0, 60);
    const bool startsService = command == "start";
    if (!isBuiltIn && !naps && !startsService && !functions.contains(command) &&
        !isShortLivedTool(baseName(command))) {
      return false;
    }
  }
  return true;
}

}  // namespace rc::lint
