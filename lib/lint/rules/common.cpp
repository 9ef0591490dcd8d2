#include "lint/rules/common.h"

#include <cctype>

namespace rc::lint::rules {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isPunctuation(char c) { return c == '.' || c == '-' || c == '_' || c == '@'; }

std::string essenceOf(std::string_view name) {
  if (name.starts_with("vendor") && name.size() > 7 && isPunctuation(name[6]))
    name.remove_prefix(7);
  std::string essence;
  for (size_t i = 0; i < name.size(); ++i) {
    const bool isVersion = i + 3 < name.size() && isPunctuation(name[i]) && isDigit(name[i + 1]) &&
                           isPunctuation(name[i + 2]) && isDigit(name[i + 3]);
    if (isVersion) {
      i += 3;
    } else if (!isPunctuation(name[i])) {
      essence += static_cast<char>(std::tolower(static_cast<unsigned char>(name[i])));
    }
  }
  return essence;
}

bool isSlipOf(std::string_view a, std::string_view b) {
  constexpr size_t kShortest = 4;
  if (a.size() > b.size()) std::swap(a, b);
  if (a.size() < kShortest || b.size() > a.size() + 1) return false;
  const size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  if (at == b.size() || isDigit(b[at])) return false;
  if (a.size() < b.size()) return a.substr(at) == b.substr(at + 1);
  return at + 1 < a.size() && a[at] == b[at + 1] && a[at + 1] == b[at] &&
         a.substr(at + 2) == b.substr(at + 2);
}

}  // namespace

void NearNames::add(std::string_view name) {
  std::vector<std::string_view>& alike = byEssence_[essenceOf(name)];
  if (alike.size() > 1 || std::ranges::count(alike, name) > 0) return;
  alike.push_back(name);
  names_.push_back(name);
}

std::optional<std::string_view> NearNames::find(std::string_view name) const {
  if (const auto alike = byEssence_.find(essenceOf(name)); alike != byEssence_.end()) {
    for (const std::string_view other : alike->second) {
      if (other != name) return other;
    }
  }
  // No device has more, and comparing with each would be slow.
  constexpr size_t kMostCompared = 1500;
  if (names_.size() > kMostCompared) return std::nullopt;
  const auto slip = std::ranges::find_if(names_, [&](auto other) { return isSlipOf(name, other); });
  return slip == names_.end() ? std::nullopt : std::optional(*slip);
}

NearNames serviceNamesOf(const Project& project) {
  NearNames names;
  for (const ServiceEntry& service : project.index().services()) {
    if (project.isInBoot(*service.script)) names.add(service.name());
  }
  return names;
}

bool isExpectedFromOutside(const Project& project, std::string_view service) {
  if (project.platform().mayDefineService(service)) return true;
  if (isListed(service, project.subject().config.services)) return true;
  if (!project.isTree()) return false;
  // A blob's script is mostly named after its service.
  consumePrefix(service, "vendor.");
  return project.device().hasBlobScriptLike(service);
}

std::vector<std::string_view> startedClasses(const Project& project) {
  std::vector<std::string_view> classes;
  if (!project.isWhole()) classes = project.platform().names(Fact::StartedClass);
  if (!project.isWhole() && project.isRecovery()) classes.emplace_back("default");
  for (const Op op : {Op::ClassStart, Op::ClassRestart, Op::ClassStartPostData}) {
    for (const Line& line : project.index().lines(op)) classes.push_back(line.last());
  }
  std::ranges::sort(classes);
  classes.erase(std::unique(classes.begin(), classes.end()), classes.end());
  return classes;
}

bool runsInEveryBoot(const Project& project, const Line& line) {
  if (!line.action) return false;
  const auto conditions = line.action->conditions;
  if (!line.action->event.empty()) return conditions.empty() && project.timeline().stageOf(line);
  return conditions.size() == 1 && conditions[0].name == "sys.boot_completed" &&
         conditions[0].value == "1";
}

bool startsInEveryBoot(const Project& project, const ServiceEntry& service,
                       std::span<const std::string_view> startedClasses) {
  const auto isUsual = [&](std::string_view name) {
    // Vendors that start `default` mostly do so in their factory modes.
    const bool isStock =
        project.isRecovery() ? name == "default" : project.platform().has(Fact::StartedClass, name);
    return isStock && name != "charger" && std::ranges::binary_search(startedClasses, name);
  };
  if (!service.option(Op::Disabled) && std::ranges::any_of(service.classes(), isUsual)) return true;
  return std::ranges::any_of(project.index().startersOf(service.name()), [&](const Line* line) {
    return line->op() == Op::Start && runsInEveryBoot(project, *line) &&
           loadTogether(*line->script, *service.script);
  });
}

std::vector<Launch> launchesOf(const Project& project) {
  std::vector<Launch> launches;
  for (const ServiceEntry& service : project.index().services()) {
    Launch& launch = launches.emplace_back(
        Launch{service.script, &service, nullptr, service.program(), service.at(2)});
    if (const auto* label = service.option(Op::Seclabel)) {
      launch.labelAt = {launch.at.file, label->statement, label->words()[1].range};
      launch.label = label->words()[1].text;
    }
  }
  for (const Op op : {Op::Exec, Op::ExecBackground}) {
    for (const Line& line : project.index().lines(op)) {
      const auto words = line.instruction->words();
      const size_t dashes = std::ranges::find(words, "--", &syntax::Word::text) - words.begin();
      const size_t program = dashes == words.size() ? 1 : dashes + 1;
      if (program == words.size()) continue;
      Launch& launch = launches.emplace_back(
          Launch{line.script, nullptr, &line, line[program], line.at(program)});
      if (program <= 2 || line[1] == "-") continue;
      launch.labelAt = line.at(1);
      launch.label = line[1];
    }
  }
  return launches;
}

std::vector<ModeSetting> modeSettingsOf(const Project& project, Op op) {
  const size_t word = op == Op::Chmod ? 1 : 2;
  std::vector<ModeSetting> settings;
  for (const Line& line : project.index().lines(op)) {
    const auto mode = line.operand(OperandKind::Mode);
    if (!mode || word >= line.size()) continue;
    if (line[word].find_first_not_of("01234567") != std::string_view::npos) continue;
    settings.push_back({&line, static_cast<uint32_t>(*mode), word, line[3 - word]});
  }
  return settings;
}

std::optional<Replacement> withBraces(const SourceFile& file, SourceRange word) {
  std::string_view text = file.text(word);
  if (text.size() > 2 && text.starts_with('"') && text.ends_with('"')) text.remove_suffix(1);
  const size_t dollar = text.find('$');
  const std::string_view name = text.substr(dollar + 1);
  if (dollar == std::string_view::npos || !contains(name, ".") || !property::isLegalName(name)) {
    return std::nullopt;
  }
  const auto begin = static_cast<uint32_t>(word.begin + dollar);
  return Replacement{{begin, static_cast<uint32_t>(word.begin + text.size())},
                     cat("${", name, '}')};
}

}  // namespace rc::lint::rules
