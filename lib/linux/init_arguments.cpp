#include "linux/init_arguments.h"

#include <algorithm>

#include "language/dialect.h"

namespace rc::os {
namespace {

constexpr std::string_view kFlagsWithValues[] = {
    "--prop", "--until", "--timeout", "--api", "--trace", "--root", "--data", "--scenario-source"};

Expected<void> applyFlag(std::string_view flag, std::string_view value, InitArguments& arguments) {
  if (flag == "--until") return assign(arguments.run.until, property::parseSetting(value));
  if (flag == "--timeout") return assign(arguments.run.timeout, vm::parseSeconds(value));
  if (flag == "--api") return assign(arguments.api, language::parseApi(value));
  if (flag == "--prop") {
    property::Setting setting;
    RC_TRY(assign(setting, property::parseSetting(value)));
    arguments.run.settings.push_back(std::move(setting));
  } else if (flag == "--scenario-source") {
    arguments.scenario.emplace_back(value);
  } else if (flag == "--trace") {
    arguments.trace = value;
  } else {
    return fail("PID 1 boots the root that it is in");
  }
  return {};
}

Expected<void> applyWord(const std::string& word, InitArguments& arguments) {
  if (word.starts_with("androidboot.")) {
    arguments.bootParameters.push_back(word);
  } else if (word == "--verbose" || word == "--quiet") {
    arguments.logLevel = word == "--verbose" ? vm::LogLevel::Debug : vm::LogLevel::Warning;
  } else if (word == "--in-sandbox" || word == "--in-sandbox=one-id") {
    arguments.habitat = word == "--in-sandbox" ? Habitat::Sandbox : Habitat::SandboxWithOneId;
  } else if (!word.starts_with('-') && !contains(word, "=") &&
             (word.ends_with(".rc") || word.ends_with(".rcb"))) {
    arguments.program = word;
  } else if (word == "selinux_setup" || word == "second_stage") {
    arguments.stage = word == "second_stage" ? Stage::Second : Stage::SelinuxSetup;
  } else {
    return fail("it means nothing to init");
  }
  return {};
}

}  // namespace

InitArguments InitArguments::parse(std::span<const std::string> words) {
  InitArguments arguments;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i];
    const std::string_view flag = word.substr(0, word.find('='));
    Expected<void> applied;
    if (std::ranges::find(kFlagsWithValues, flag) == std::end(kFlagsWithValues)) {
      applied = applyWord(words[i], arguments);
    } else if (flag != word) {
      applied = applyFlag(flag, word.substr(flag.size() + 1), arguments);
    } else {
      applied =
          ++i < words.size() ? applyFlag(flag, words[i], arguments) : fail("it needs a value");
    }
    if (!applied)
      arguments.ignored.push_back(
          cat("ignoring the argument ", quote(word), ": ", applied.error().message));
  }
  return arguments;
}

std::vector<std::string> InitArguments::words() const {
  std::vector<std::string> words = bootParameters;
  for (const property::Setting& setting : run.settings)
    words.push_back(cat("--prop=", setting.name, '=', setting.value));
  if (run.until) words.push_back(cat("--until=", run.until->name, '=', run.until->value));
  if (run.timeout) words.push_back("--timeout=" + std::to_string(toSeconds(*run.timeout)));
  if (api) words.push_back(cat("--api=", *api));
  if (logLevel != vm::LogLevel::Info)
    words.emplace_back(logLevel == vm::LogLevel::Debug ? "--verbose" : "--quiet");
  if (!trace.empty()) words.push_back("--trace=" + trace);
  for (const std::string& source : scenario) words.push_back("--scenario-source=" + source);
  if (habitat) words.emplace_back(hasManyIds(*habitat) ? "--in-sandbox" : "--in-sandbox=one-id");
  if (!program.empty()) words.push_back(program);
  return words;
}

}  // namespace rc::os
