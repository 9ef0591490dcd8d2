#include "fuzz/fixing.h"

#include "lint/fixes.h"

namespace rc::fuzz {
namespace {

constexpr const char* kPath = "vendor/etc/init/a.rc";

}  // namespace

LoneScript::LoneScript(int api) : settings_{.api = api, .pedantic = true} {
  lint::Subject& subject = subjects_.emplace_back(lint::Subject{lint::Subject::Kind::File, kPath});
  subject.inventory.installed.push_back({"", kPath});
  subject.levels = image::Levels::exactly(api, "it was chosen");
}

lint::Analysis LoneScript::analyse(std::string_view text) const {
  return lint::analyse(subjects_, settings_, {{kPath, std::string(text)}}).value();
}

std::multiset<std::string> LoneScript::findings(std::string_view text) const {
  const lint::Analysis analysis = analyse(text);
  std::multiset<std::string> rules;
  for (const Diagnostic& finding : analysis.findings) rules.emplace(finding.rule);
  return rules;
}

std::string LoneScript::fixed(std::string_view text) const {
  const auto files = lint::planFixes(subjects_, settings_, {{kPath, std::string(text)}}).value();
  return files.empty() ? std::string(text) : files.at(kPath).after;
}

}  // namespace rc::fuzz
