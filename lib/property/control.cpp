#include "property/control.h"

#include <algorithm>
#include <array>

namespace rc::property {
namespace {

struct Verb {
  std::string_view name;
  int since;
};

constexpr auto kVerbs = std::to_array<Verb>({
    {"start", 0},
    {"stop", 0},
    {"restart", 14},
    {"interface_start", 28},
    {"interface_stop", 28},
    {"interface_restart", 28},
    {"sigstop_on", 29},
    {"sigstop_off", 29},
    {"oneshot_on", 30},
    {"oneshot_off", 30},
    {"interface_sigstop_on", 30},
    {"interface_sigstop_off", 30},
    {"interface_oneshot_on", 30},
    {"interface_oneshot_off", 30},
    {"apex_load", 34},
    {"apex_unload", 34},
});

}  // namespace

Expected<ControlMessage> parseControl(const Setting& message, Generation generation) {
  std::string_view verb = message.name;
  consumePrefix(verb, "ctl.");
  const auto known = std::ranges::find(kVerbs, verb, &Verb::name);
  if (known == kVerbs.end()) return fail("there is no such message");
  if (generation.api < known->since)
    return fail("there is no such message before API ", known->since);

  const std::string_view value = message.value;
  const size_t colon = value.find(':');
  if (verb != "start" || !generation.startTakesArguments() || colon == std::string_view::npos)
    return ControlMessage{std::string(verb), message.value};
  const auto words = split(value.substr(colon + 1), ' ');
  return ControlMessage{std::string(verb), std::string(value.substr(0, colon)),
                        std::vector<std::string>(words.begin(), words.end())};
}

}  // namespace rc::property
