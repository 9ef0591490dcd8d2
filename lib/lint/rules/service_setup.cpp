// Services that run, but not as was meant.

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// Groups services by a key, and finds for each an earlier one of its group that runs beside it.
class Rivals {
 public:
  explicit Rivals(const Project& project) : project_(project), classes_(startedClasses(project)) {}

  const ServiceEntry* add(std::string_view key, const ServiceEntry& service) {
    // More than these differ in their variants, and comparing each pair would be slow.
    constexpr size_t kMostKept = 16;
    if (!project_.isInBoot(*service.script) || service.option(Op::Oneshot)) return nullptr;
    const auto [entry, isFirst] = groups_.try_emplace(key);
    std::vector<const ServiceEntry*>& group = entry->second;
    if (!isFirst && !runs(service)) return nullptr;
    for (const ServiceEntry* other : group) {
      if (other->name() != service.name() && loadTogether(*other->script, *service.script) &&
          runs(*other)) {
        return other;
      }
    }
    if (group.size() < kMostKept) group.push_back(&service);
    return nullptr;
  }

 private:
  bool runs(const ServiceEntry& service) const {
    return !project_.discards(service) && startsInEveryBoot(project_, service, classes_);
  }

  const Project& project_;
  std::vector<std::string_view> classes_;
  std::unordered_map<std::string_view, std::vector<const ServiceEntry*>> groups_;
};

void checkDuplicateDaemon(const Project& project, Reporter& report) {
  Rivals rivals(project);
  Arena keys;
  for (const ServiceEntry& service : project.index().services()) {
    std::string key;
    for (const syntax::Word& word : service.service->command())
      key.append(word.text).append(1, '\0');
    if (key.starts_with("/system/vendor/")) key.erase(0, std::string_view("/system").size());
    // One program can tell its copies apart by their environment.
    for (const language::Instruction& option : service.service->options) {
      if (option.op != Op::Setenv) continue;
      for (const syntax::Word& word : option.words()) key.append(word.text).append(1, '\0');
    }
    if (const ServiceEntry* other = rivals.add(keys.keepText(key), service)) {
      report(service.at(1), quote(other->name()),
             " has the same command line, and both are started, ", "so two copies run: remove one")
          .see(other->at(1), "this is the other");
    }
  }
}

constexpr Rule kDuplicateDaemon{
    "duplicate-daemon",
    Severity::Warning,
    "One daemon is started under two names.",
    "Both copies run, and compete for its device, socket or interface. The loser often crashes and "
    "is restarted for ever.",
    R"(service vendor.offloadd /vendor/bin/offloadd
    class main

service vendor.offload-mgr /vendor/bin/offloadd
    class main)",
    "service vendor.offloadd /vendor/bin/offloadd\n    class main",
    checkDuplicateDaemon};

void checkSharedSocket(const Project& project, Reporter& report) {
  Rivals rivals(project);
  for (const Line& line : project.index().lines(Op::Socket)) {
    if (const ServiceEntry* other = rivals.add(line[1], *line.service)) {
      report(line.at(1), quote(other->name()), " has this socket too, and whichever starts later ",
             "replaces it, so the other gets no clients: rename one")
          .see(other->at(1), "this is the other");
    }
  }
}

constexpr Rule kSharedSocket{
    "shared-socket",
    Severity::Warning,
    "Two services that both run have a socket of one name.",
    "Init makes /dev/socket/NAME anew for each start, so only the service that started last can be "
    "reached.",
    R"(service vendor.modem1 /vendor/bin/modemd 1
    class main
    socket modem stream 0660 radio radio

service vendor.modem2 /vendor/bin/modemd 2
    class main
    socket modem stream 0660 radio radio)",
    R"(service vendor.modem1 /vendor/bin/modemd 1
    class main
    socket modem1 stream 0660 radio radio

service vendor.modem2 /vendor/bin/modemd 2
    class main
    socket modem2 stream 0660 radio radio)",
    checkSharedSocket};

/// A `user root` line below the header, written as the lines around it are.
Replacement rootLineFor(const ServiceEntry& service) {
  const std::string_view text = service.script->file().text();
  const syntax::Section& section = *service.service->section;
  const size_t newline = text.find('\n', section.header.range().end);
  auto end = static_cast<uint32_t>(std::min(newline, text.size()));
  if (text[end - 1] == '\r') --end;

  std::string_view indent = "    ";
  if (!section.body.empty()) {
    const std::string_view above = text.substr(0, section.body.front().range().begin);
    const std::string_view before = above.substr(above.rfind('\n') + 1);
    if (trim(before).empty()) indent = before;
  }
  const size_t nearest = text.rfind('\n', newline);
  const bool hasReturn =
      nearest != std::string_view::npos && text.substr(0, nearest).ends_with('\r');
  return {{end, end}, cat(hasReturn ? "\r\n" : "\n", indent, "user root")};
}

void checkMissingUser(const Project& project, Reporter& report) {
  constexpr int kFirstToWarn = 34;
  if (project.api() < kFirstToWarn) return;
  for (const ServiceEntry& service : project.index().services()) {
    const auto isUser = [](const syntax::Statement& line) { return line.keyword().text == "user"; };
    if (std::ranges::any_of(service.service->section->body, isUser) || project.discards(service)) {
      continue;
    }
    const auto [range, text] = rootLineFor(service);
    report(service.at(1), "this service has no 'user' line, so it runs as root, and a device that ",
           "launches with API 36 drops it: name a user, or write 'user root'")
        .suggest(range, text);
  }
}

constexpr Rule kMissingUser{
    language::rule::kMissingUser,
    Severity::Note,
    "A service has no `user` line.",
    "It runs as root. From API 34 init logs that, and on a device that launches with API 36 it "
    "drops the service, which makes this an error.",
    "service vendor.probed /vendor/bin/probed\n    class main",
    "service vendor.probed /vendor/bin/probed\n    class main\n    user system",
    checkMissingUser,
    true};

}  // namespace

std::vector<Rule> serviceSetup() { return {kDuplicateDaemon, kSharedSocket, kMissingUser}; }

}  // namespace rc::lint::rules
