#include "analysis/recording.h"

#include <algorithm>
#include <cstdio>

#include "bytecode/disassembler.h"
#include "support/json_reader.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;

/// In the order of the enumeration.
constexpr std::string_view kNames[] = {"trigger",  "action", "command", "skipped", "property",
                                       "control",  "spawn",  "exit",    "reboot",  "assumption",
                                       "problem",  "load",   "define",  "wait",    "resume",
                                       "scenario", "end"};

Entry entryOf(Kind kind, const llvm::json::Object& line) {
  const auto text = [&](std::initializer_list<const char*> keys) {
    for (const char* key : keys) {
      if (const auto found = line.getString(key)) return found->str();
    }
    return std::string();
  };
  Entry entry{.kind = kind,
              .id = static_cast<uint64_t>(orEmpty(line.getInteger("id"))),
              .time = orEmpty(line.getNumber("time")),
              .name = text({"name", "service", "triggers", "path", "target"}),
              .value = text({"value", "text", "reason"}),
              .variety = text({"for", "how"}),
              .at = text({"at"}),
              .error = text({"error"}),
              .status = static_cast<int>(orEmpty(line.getInteger("status"))),
              .signal = static_cast<int>(orEmpty(line.getInteger("signal")))};
  if (const auto* words = line.getArray("words")) {
    for (const auto& word : *words) entry.words.push_back(orEmpty(word.getAsString()).str());
  }
  return entry;
}

Entries lookUp(const StringMap<std::vector<const Entry*>>& index, std::string_view key) {
  const auto found = index.find(key);
  return found == index.end() ? Entries() : found->second;
}

const Entry* lastBefore(Entries entries, const Entry* moment) {
  const auto after = moment ? std::ranges::lower_bound(entries, moment) : entries.end();
  return after == entries.begin() ? nullptr : *std::prev(after);
}

/// Of a path only the last name, as a message may have the host's folders before the device's.
std::string_view lastWordOf(std::string_view text) {
  return text.substr(text.find_last_of(" /") + 1);
}

}  // namespace

std::string_view nameOf(Kind kind) { return kNames[static_cast<size_t>(kind)]; }

std::string secondsText(double time) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3f s", time);
  return text.data();
}

std::string Entry::text() const {
  const std::string subject = printable(name);
  std::string setting = cat(subject, '=', printable(value));
  switch (kind) {
    case Kind::Trigger: return cat("event ", subject);
    case Kind::Action: return cat("on ", subject);
    case Kind::Command:
      return cat(bytecode::spellWords(words), error.empty() ? "" : " failed: ", printable(error));
    case Kind::Skipped: return cat("skipped: ", printable(error));
    case Kind::Property: return setting;
    case Kind::Control: return cat(setting, " from outside init");
    case Kind::Spawn: return cat(subject, " starts");
    case Kind::Exit:
      return signal == 0 ? cat(subject, " exits with status ", status)
                         : cat(subject, " dies of signal ", signal);
    case Kind::Reboot: return cat("the device goes down: ", printable(value));
    case Kind::Assumption: return cat("assuming that ", value);
    case Kind::Load: return cat("init reads ", subject);
    case Kind::Define: return cat("service ", subject);
    case Kind::Wait:
      return cat("the queue waits for ", variety == "property" ? setting : subject,
                 variety == "service" ? " to exit" : "");
    case Kind::Resume: return "the queue goes on";
    case Kind::Scenario: return cat("scenario: ", value);
    case Kind::Problem:
    case Kind::End: break;
  }
  return value;
}

Expected<Recording> Recording::parse(std::string_view trace) {
  Recording recording;
  std::vector<std::string_view> lines = split(trace, '\n');
  lines.pop_back();
  recording.entries_.reserve(lines.size());  // Entries point to each other.
  std::unordered_map<uint64_t, const Entry*> byId;

  for (size_t number = 1; number <= lines.size(); ++number) {
    const auto parsed = parseJson(lines[number - 1]);
    const llvm::json::Object* line = parsed ? parsed->getAsObject() : nullptr;
    if (!line || !line->getString("event"))
      return fail("line ", number, " is not an event of a trace");
    const size_t kind =
        std::ranges::find(kNames, std::string_view(*line->getString("event"))) - kNames;
    if (kind == kKinds) continue;

    Entry& entry = recording.entries_.emplace_back(entryOf(static_cast<Kind>(kind), *line));
    if (entry.kind == Kind::Command && entry.words.empty())
      return fail("line ", number, " is a command without words");
    if (const auto cause = line->getInteger("cause")) entry.cause = byId[*cause];
    byId[entry.id] = &entry;
    recording.index(entry);
  }
  return recording;
}

void Recording::index(const Entry& entry) {
  const auto kind = static_cast<size_t>(entry.kind);
  byKind_[kind].push_back(&entry);
  byName_[kind][entry.name].push_back(&entry);
  if (!entry.at.empty()) byPlace_[kind][entry.at].push_back(&entry);

  if (entry.kind == Kind::Problem) {
    const std::string_view text = entry.value;
    for (size_t end = 0; (end = text.find(": ", end)) != std::string_view::npos; ++end)
      problemsByLabel_[cat(lastWordOf(text.substr(0, end)))].push_back(&entry);
  } else if (entry.kind == Kind::Control) {
    orders_[cat(entry.name, ' ', entry.value)].push_back(&entry);
  } else if (entry.kind == Kind::Command && entry.error.empty() &&
             (entry.words.front() == "enable" || entry.words.front().ends_with("stop"))) {
    orders_[cat(entry.words.front(), ' ', entry.words.back())].push_back(&entry);
  }
}

const Entry* Recording::firstProblemWith(std::string_view piece) const {
  for (const Entry* problem :
       lookUp(problemsByLabel_, lastWordOf(piece.substr(0, piece.size() - 2)))) {
    if (contains(problem->value, piece)) return problem;
  }
  return nullptr;
}

const Entry* Recording::lastOrder(std::string_view keyword, std::string_view subject,
                                  const Entry& moment) const {
  return lastBefore(lookUp(orders_, cat(keyword, ' ', subject)), &moment);
}

Entries Recording::named(Kind kind, std::string_view name) const {
  return lookUp(byName_[static_cast<size_t>(kind)], name);
}

Entries Recording::at(Kind kind, std::string_view place) const {
  return lookUp(byPlace_[static_cast<size_t>(kind)], place);
}

const Entry* Recording::lastSet(std::string_view name, const Entry* moment) const {
  return lastBefore(named(Kind::Property, name), moment);
}

std::string_view Recording::valueOf(std::string_view name, const Entry* moment) const {
  const Entry* set = lastSet(name, moment);
  return set ? set->value : std::string_view();
}

const Entry* Recording::openWait() const {
  const Entry* wait = last(Kind::Wait);
  const Entry* resumed = last(Kind::Resume);
  return resumed && resumed->cause == wait ? nullptr : wait;
}

}  // namespace rc::analysis
