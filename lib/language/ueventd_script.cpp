#include "language/ueventd_script.h"

#include <algorithm>
#include <cctype>

#include "language/decoder.h"
#include "language/diagnose.h"
#include "language/misreading.h"
#include "support/spelling.h"
#include "syntax/parser.h"

namespace rc::language {
namespace {

using Naming = UeventdScript::Naming;

/// A number with an optional k, m or g.
std::optional<uint64_t> parseByteCount(std::string_view text) {
  constexpr std::string_view kUnits = "bkmgtpe";
  const size_t unit = text.empty() ? std::string_view::npos
                                   : kUnits.find(static_cast<char>(std::tolower(text.back())));
  if (unit == std::string_view::npos || text.starts_with("0x")) return parseUnsigned(text);
  const auto count = parseUnsigned(text.substr(0, text.size() - 1));
  if (!count || *count > UINT64_MAX >> (10 * unit)) return std::nullopt;
  return *count << (10 * unit);
}

class Reader {
 public:
  explicit Reader(const Environment& environment)
      : environment_(environment), api_(environment.dialect.api) {}

  Verdict read(const syntax::Statement& statement) {
    words_.clear();
    for (const syntax::Word& word : statement.words) words_.push_back(word.text);
    const std::string_view first = words_.front();
    if (first.starts_with("/dev/") || first.starts_with("/sys/") ||
        (api_ <= 26 && (first.starts_with('/') || first.starts_with("mtd@")))) {
      section_ = nullptr;
      return permission();
    }

    const auto* entry = std::ranges::find(kEntries, first, &Entry::name);
    if (entry == std::end(kEntries)) return unknownEntry();
    if (api_ < entry->firstApi) {
      return fault(rule::kKeywordNotInApi, 0, quote(first), " needs API ", entry->firstApi);
    }
    const size_t most = first == "external_firmware_handler" && api_ < 33 ? 3 : entry->most;
    if (words_.size() - 1 < entry->least || words_.size() - 1 > most) {
      return fault(rule::kWrongArgumentCount, 0, quote(first), " takes ", entry->operands);
    }
    if (first != "devname" && first != "dirname") section_ = nullptr;
    return (this->*entry->read)();
  }

  UeventdScript take() { return std::move(script_); }

 private:
  struct Entry {
    std::string_view name;
    int firstApi;
    size_t least;
    size_t most;
    std::string_view operands;
    Verdict (Reader::*read)();
  };

  Verdict unknownEntry() const {
    std::vector<std::string_view> names;
    for (const Entry& entry : kEntries) names.push_back(entry.name);
    auto unknown = fault(rule::kUnknownKeyword, 0, quote(words_[0]),
                         " is no keyword of ueventd's, and does not start with /dev/ or /sys/");
    unknown.value().suggestion = words_[0].starts_with("dev/") || words_[0].starts_with("sys/")
                                     ? cat('/', words_[0])
                                     : cat(closestSpelling(words_[0], names).value_or(""));
    return unknown;
  }

  /// Unlike init, ueventd takes only names.
  Expected<Id, Fault> id(size_t index, std::string_view what) const {
    const std::string_view word = words_[index];
    const bool isName = !word.empty() && std::isalpha(static_cast<unsigned char>(word.front()));
    if (const auto found = environment_.ids.decode(word); found && isName) return *found;
    auto unknown = fault(rule::kUnknownUserOrGroup, index, "no ", what, " is named ", quote(word),
                         isName ? cat(" at API ", api_) : " (numbers do not count here)");
    unknown.value().suggestion = isName ? environment_.ids.closestName(word).value_or("") : "";
    return unknown;
  }

  Verdict permission() {
    const bool isAttribute = words_[0].starts_with("/sys/") && (api_ >= 27 || words_.size() != 4);
    const size_t mode = isAttribute ? 2 : 1;
    const bool hasOption = api_ >= 31 && words_.size() == mode + 4;
    if (words_.size() != mode + 3 && !hasOption) {
      return fault(rule::kWrongArgumentCount, 0, "this line must be PATH ",
                   isAttribute ? "ATTRIBUTE " : "", "MODE USER GROUP");
    }
    if (words_[mode].find_first_not_of("01234567") != std::string_view::npos) {
      return fault(rule::kInvalidArgument, mode, quote(words_[mode]), " is not an octal mode");
    }
    const auto user = id(mode + 1, "user");
    RC_TRY(user);
    const auto group = id(mode + 2, "group");
    RC_TRY(group);
    if (hasOption && words_.back() != "no_fnm_pathname") {
      return fault(rule::kInvalidArgument, mode + 3, "only no_fnm_pathname can follow the group");
    }
    (isAttribute ? script_.attributes : script_.nodes)
        .push_back({cat(words_[0]), cat(isAttribute ? words_[1] : ""), lenientMode(words_[mode]),
                    *user, *group, hasOption});
    return {};
  }

  Verdict import() {
    script_.imports.emplace_back(words_[1]);
    return {};
  }

  Verdict naming() {
    auto& sections = words_[0] == "driver" ? script_.drivers : script_.subsystems;
    if (std::ranges::count(sections, words_[1], &Naming::name) > 0) {
      ignored_ = {};
      section_ = &ignored_;
      return fault(rule::kConflictingOption, 1, quote(words_[1]), " has a section already");
    }
    section_ = &sections.emplace_back(Naming{cat(words_[1])});
    return {};
  }

  Verdict namingOption() {
    if (!section_) {
      return fault(rule::kWrongSection, 0, quote(words_[0]), " belongs under 'subsystem'");
    }
    if (words_[0] == "dirname") {
      if (!words_[1].starts_with('/')) return fault(rule::kInvalidArgument, 1, "this needs a /");
      section_->directory = words_[1];
      return {};
    }
    static constexpr Named kSources[] = {{"uevent_devpath", int64_t(Naming::Source::DevPath)},
                                         {"uevent_devname", int64_t(Naming::Source::DevName)},
                                         {"sys_name", int64_t(Naming::Source::SysName), 35}};
    const auto source = choose(kSources, "a source of names");
    RC_TRY(source);
    section_->source = static_cast<Naming::Source>(*source);
    return {};
  }

  Verdict directories() {
    auto& list = words_[0] == "firmware_directories" ? script_.firmwareDirectories
                                                     : script_.parallelRestoreconDirectories;
    list.insert(list.end(), words_.begin() + 1, words_.end());
    return {};
  }

  Verdict firmwareHandler() {
    auto& handlers = script_.firmwareHandlers;
    if (std::ranges::count(handlers, words_[1], &UeventdScript::FirmwareHandler::devicePath) > 0) {
      return fault(rule::kConflictingOption, 1, quote(words_[1]), " has a handler already");
    }
    const auto user = id(2, "user");
    RC_TRY(user);
    const auto group = words_.size() == 5 ? id(3, "group") : Id::Root;
    RC_TRY(group);
    handlers.push_back({cat(words_[1]), *user, *group, cat(words_.back())});
    return {};
  }

  template <std::optional<bool> UeventdScript::*kSetting>
  Verdict toggle() {
    static constexpr Named kStates[] = {{"enabled", 1}, {"disabled", 0}};
    const auto state = choose(kStates, "a state");
    RC_TRY(state);
    script_.*kSetting = *state == 1;
    return {};
  }

  template <std::optional<uint64_t> UeventdScript::*kSetting>
  Verdict count() {
    const auto value = parseByteCount(words_[1]);
    if (!value) return fault(rule::kInvalidArgument, 1, quote(words_[1]), " is not a count");
    script_.*kSetting = value;
    return {};
  }

  Expected<int64_t, Fault> choose(std::span<const Named> choices, std::string_view what) const {
    std::vector<Operand> none;
    return Decoder(words_, environment_, none).choose(1, words_[1], choices, what);
  }

  static constexpr std::string_view kState = "enabled or disabled";
  static constexpr Entry kEntries[] = {
      {"devname", 21, 1, 1, "one source of names", &Reader::namingOption},
      {"dirname", 21, 1, 1, "one path", &Reader::namingOption},
      {"driver", 35, 1, 1, "one name", &Reader::naming},
      {"external_firmware_handler", 30, 3, 4, "DEVPATH USER [GROUP] PROGRAM, the group from API 33",
       &Reader::firmwareHandler},
      {"firmware_directories", 29, 1, SIZE_MAX, "at least one path", &Reader::directories},
      {"import", 31, 1, 1, "one path", &Reader::import},
      {"modalias_handling", 29, 1, 1, kState, &Reader::toggle<&UeventdScript::handlesModaliases>},
      {"parallel_restorecon", 30, 1, 1, kState,
       &Reader::toggle<&UeventdScript::parallelRestorecon>},
      {"parallel_restorecon_dir", 33, 1, 1, "one path", &Reader::directories},
      {"parallel_ueventd_main_loop", 36, 1, 1, kState,
       &Reader::toggle<&UeventdScript::parallelMainLoop>},
      {"parallel_ueventd_main_loop_max_workers", 36, 1, 1, "one number",
       &Reader::count<&UeventdScript::mostWorkers>},
      {"subsystem", 21, 1, 1, "one name", &Reader::naming},
      {"uevent_socket_rcvbuf_size", 29, 1, 1, "one size",
       &Reader::count<&UeventdScript::receiveBufferBytes>},
  };

  const Environment& environment_;
  int api_;
  std::vector<std::string_view> words_;
  UeventdScript script_;
  Naming* section_ = nullptr;
  Naming ignored_;  ///< Takes the lines below a header that was refused.
};

}  // namespace

UeventdScript readUeventdScript(const SourceFile& file, const Environment& environment,
                                Diagnostics& diagnostics) {
  if (auto wrongFormat = findWrongFormat(file)) {
    diagnostics.push_back(std::move(*wrongFormat));
    return {};
  }
  // The two languages share their words and lines, and differ from there on.
  const syntax::Script script = syntax::parse(file, environment.dialect.lexicon());
  Reader reader(environment);
  script.forEachStatement([&](const syntax::Statement& statement) {
    Verdict verdict = reader.read(statement);
    if (verdict) return;
    verdict.error().message += ", so ueventd drops this line";
    diagnostics.push_back(diagnose(file, statement, verdict.error()));
  });
  if (script.cutoff) diagnostics.push_back(explainCutoff(file, *script.cutoff));
  return reader.take();
}

}  // namespace rc::language
