// The only file that sees rapidcheck, whose namespace is `rc` as ours is.

#include "fuzz/script_generator.h"

#include <rapidcheck.h>

#include <algorithm>
#include <cstdlib>

#include "language/dialect.h"
#include "language/keywords.h"

namespace rc::test {
namespace {

using language::Keyword;

struct Slip {
  std::string_view written;
  std::string_view meant;
};

constexpr Slip kByteOrderMark{"\uFEFF", ""};
constexpr Slip kStrays[] = {kByteOrderMark, {"\u200B", ""}, {"\u00A0", " "}, {"\u3000", " "}};
constexpr Slip kUnbraced[] = {{"$vendor.a", "${vendor.a}"}, {"$ro.hardware", "${ro.hardware}"}};

/// For each placeholder of keywords.def, what to write for it.
constexpr std::pair<std::string_view, std::string_view> kWords[] = {
    {"SERVICE", "one two three"},
    {"CLASS", "default core"},
    {"EVENT", "boot fs own"},
    {"PROPERTY", "vendor.a vendor.b ro.c persist.d ctl.start"},
    {"VALUE", R"(1 1 2 one ${vendor.a} ${vendor.b:-2} x${ro.hardware}y $vendor.a $$ "" a\tb\ c)"},
    {"PATH", R"(/dev/a /data/a /data/a/b /system/a sys/a data/a system/a "dev/a" /dev/$vendor.a)"},
    {"PROGRAM", R"(/vendor/bin/a /system/bin/chmod vendor/bin/a system/bin/chmod "bin/a")"},
    {"MODE", "0644 0770 0660 ${vendor.a:-0600}"},
    {"USER", "root system 1234 ${vendor.a:-shell}"},
    {"GROUP", "root system radio"},
    {"NUMBER", "0 1 7 ${vendor.a}"},
    {"SECONDS", "1 30"},
    {"LABEL", "u:r:a:s0 -"},
    {"TYPE", "stream tmpfs"},
    {"FLAG", "ro nodev --recursive"},
    {"CAPABILITY", "NET_ADMIN KILL"},
    {"RESOURCE", "nofile 7"},
    {"SOFT", "1024 unlimited"},
    {"HARD", "4096 unlimited"},
    {"TRIGGER",
     "early-init init init late-init boot fs own property:vendor.a=1 property:vendor.a=* "
     "property:vendor.b=2 property:init.svc.one=running"},
    {"IMPORT", "/etc/a.rc /etc/b.rc /etc/${ro.hardware}.rc /etc/$ro.hardware /etc /absent.rc"},
};
constexpr std::string_view kOtherWords = "a b 1 ${vendor.a}";
constexpr std::string_view kWrongWords = R"(-1 0999 nobody_at_all ${ ${} " \ && # //)";

/// Shrinking leads to the first, and to no chance being taken.
size_t below(size_t count) { return *gen::resize(kNominalSize, gen::inRange<size_t>(0, count)); }
bool oneIn(size_t count) { return below(count) == count - 1; }
template <typename Range>
auto anyOf(const Range& choices) {
  return choices[below(std::size(choices))];
}

std::string_view wordFor(std::string_view placeholder) {
  if (oneIn(60)) return anyOf(fields(kWrongWords));
  if (placeholder.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") != std::string_view::npos)
    return anyOf(split(placeholder, '|'));
  for (const auto& [name, words] : kWords) {
    if (name == placeholder) return anyOf(fields(words));
  }
  return anyOf(fields(kOtherWords));
}

std::string space() {
  if (!oneIn(20)) return " ";
  if (oneIn(2)) return oneIn(2) ? "\t" : " \\\n  ";
  const Slip stray = anyOf(kStrays);
  return cat(stray.meant.empty() ? " " : "", stray.written);
}

/// Follows a synopsis such as "PATH [MODE [USER]]". Each bracket is left out now and then.
std::string line(std::string_view keyword, std::string_view synopsis) {
  std::string text(keyword);
  size_t skipped = 0;
  for (std::string_view part : fields(synopsis)) {
    if (consumePrefix(part, "[") && (skipped > 0 || !oneIn(2))) ++skipped;
    const std::string_view placeholder = part.substr(0, part.find_first_of(".]"));
    if (skipped == 0) text += cat(space(), wordFor(placeholder));
    skipped -= std::min<size_t>(skipped, std::ranges::count(part, ']'));
  }
  return text;
}

std::string statement(Keyword::Kind kind) {
  const std::string_view lively = kind == Keyword::Kind::Command
                                      ? "setprop setprop start class_start trigger restart write"
                                      : "class oneshot onrestart disabled";
  const Keyword* keyword = language::findKeyword(anyOf(fields(lively)));
  if (oneIn(2)) {
    std::vector<const Keyword*> all;
    for (const Keyword& each : language::allKeywords()) {
      if (each.kind == kind) all.push_back(&each);
    }
    keyword = anyOf(all);
  }
  if (keyword->op == language::Op::Onrestart)
    return cat("onrestart ", statement(Keyword::Kind::Command));
  return line(keyword->name, keyword->operands) + (oneIn(20) ? " # why" : "");
}

Gen<std::string> section(std::string_view keyword, std::string_view synopsis, Keyword::Kind kind) {
  const auto header = gen::exec([=] { return line(keyword, synopsis); });
  const auto body = gen::container<std::vector<std::string>>(
      gen::exec([=] { return cat("\n    ", statement(kind)); }));
  return gen::apply([](const std::string& top, const auto& lines) { return top + join(lines, ""); },
                    header, body);
}

std::string saved(const std::vector<std::string>& sections, bool onWindows, bool withLastNewline) {
  const std::string text = join(sections, "\n") + (withLastNewline ? "\n" : "");
  return onWindows ? cat(kByteOrderMark.written, join(split(text, '\n'), "\r\n")) : text;
}

Gen<std::string> script() {
  const auto anySection = gen::weightedOneOf<std::string>(
      {{4, section("on", "TRIGGER [&& TRIGGER]", Keyword::Kind::Command)},
       {2, section("on", "init|late-init|boot", Keyword::Kind::Command)},
       {3, section("service", "SERVICE PROGRAM [VALUE]", Keyword::Kind::Option)},
       {2, gen::exec([] { return line("import", "IMPORT"); })}});
  return gen::apply(saved, gen::container<std::vector<std::string>>(anySection),
                    gen::exec([] { return oneIn(10); }), gen::exec([] { return !oneIn(4); }));
}

std::string without(std::span<const Slip> slips, std::string text) {
  for (const auto& [written, meant] : slips) {
    for (size_t at = 0; (at = text.find(written, at)) != std::string::npos;)
      text.replace(at, written.size(), meant);
  }
  return text;
}

}  // namespace

bool holdsForAll(size_t scriptsInSample, const std::function<Expected<void>(const Sample&)>& law) {
  ::setenv("RC_PARAMS", "seed=1 max_success=200", 0);
  constexpr int kMostSections = 10;
  const auto scripts = gen::container<std::vector<std::string>>(
      scriptsInSample, gen::resize(kMostSections, script()));
  const auto level = gen::exec([] {
    constexpr size_t kLevels = language::kNewestApi - language::kOldestApi + 1;
    return language::kNewestApi - static_cast<int>(below(oneIn(2) ? kLevels : 3));
  });
  return check([&] {
    const Sample sample{*level, *scripts};
    if (const auto held = law(sample); !held) RC_FAIL(held.error().message);
  });
}

std::string asItLooks(std::string script) { return without(kStrays, std::move(script)); }
std::string withBraces(std::string script) { return without(kUnbraced, std::move(script)); }

}  // namespace rc::test
