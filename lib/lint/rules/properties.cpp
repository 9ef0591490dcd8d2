// Setting and expanding properties.

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// What the .prop files have given a property by the time that a command runs.
std::string_view valueFromFiles(const Project& project, const Line& line) {
  const std::string_view value = project.device().properties.get(line[1]);
  const bool isEarly =
      line.action && isOneOf(line.action->event, {"early-init", "init", "late-init", "early-fs",
                                                  "fs", "post-fs", "charger"});
  return !value.empty() || isEarly ? value : project.device().lateProperties.get(line[1]);
}

/// Whether a command runs again at each restart of its service, or each change of a property.
bool repeats(const Line& line) {
  if (!line.action) return true;
  return line.action->event.empty() &&
         std::ranges::any_of(line.action->conditions, [&](const language::Condition& condition) {
           return condition.value == "*" && !property::isReadOnly(condition.name);
         });
}

void checkReadOnlyReset(const Project& project, Reporter& report) {
  for (const Line& line : project.index().lines(Op::Setprop)) {
    const std::string_view name = line[1];
    if (!property::isReadOnly(name) || !project.isInBoot(*line.script)) continue;
    if (line.action &&
        std::ranges::count(line.action->conditions, name, &language::Condition::name)) {
      continue;
    }
    const std::string lead = cat(quote(name), " can be set only once");
    if (const std::string_view value = valueFromFiles(project, line); !value.empty()) {
      report(line.at(1), lead, ", and is ", quote(value),
             " already, so this is refused: ", "take it out of the .prop file, or remove this line")
          .noteIf(value == line[2]);
      continue;
    }
    constexpr size_t kMostCompared = 64;
    auto setters = project.index().settersOf(name);
    setters = setters.first(std::min(setters.size(), kMostCompared));
    const auto earlier = std::ranges::find_if(setters, [&](const Line* other) {
      // One whose expansion fails sets nothing, and the next is its fallback.
      return !mayExpand((*other)[2]) && project.timeline().surelyPrecedes(*other, line);
    });
    if (earlier != setters.end()) {
      report(line.at(1), lead, ", and has been by then, so this is refused: remove one of the two")
          .see((*earlier)->at(1), "it is set here")
          .noteIf((**earlier)[2] == line[2]);
    } else if (repeats(line)) {
      report(line.at(1), lead, ", so it keeps its first value when this runs again")
          .as(Severity::Note);
    }
  }
}

constexpr Rule kReadOnlyPropertyReset{
    "read-only-property-reset",
    Severity::Warning,
    "A `ro.` property is set when it has a value.",
    "Init refuses, and the first value stays. That one comes from a .prop file or an earlier "
    "command. If both values are the same, this is a note.",
    R"(--- vendor/build.prop
ro.vendor.panel.density=400
--- vendor/etc/init/panel.rc
on boot && property:ro.boot.sku=large
    setprop ro.vendor.panel.density 440)",
    R"(--- vendor/etc/init/panel.rc
on boot && property:ro.boot.sku=large
    setprop ro.vendor.panel.density 440

on boot && property:ro.boot.sku=small
    setprop ro.vendor.panel.density 400)",
    checkReadOnlyReset};

void checkPropertyType(const Project& project, Reporter& report) {
  const Device& device = project.device();
  if (project.api() < 28) return;
  for (const Line& line : project.index().lines(Op::Setprop)) {
    if (line.instruction->deferred) continue;
    const auto verdict = device.propertyContexts().checkType(line[1], line[2]);
    if (verdict) continue;
    const bool buildRefuses = project.api() >= 30 && device.hasPropertyContexts();
    report(line.at(2), verdict.error().reason, ", so init refuses to set it")
        .as(buildRefuses ? Severity::Error : Severity::Warning);
  }
}

constexpr Rule kPropertyType{
    "property-type",
    Severity::Error,
    "A value is not of the property's declared type.",
    "property_contexts can declare a property to be a bool, a number or one of some words, and "
    "init "
    "refuses any other value. Without the device's own files, the stock types are used and this is "
    "a warning.",
    "on boot\n    setprop dalvik.vm.usejit yes",
    "on boot\n    setprop dalvik.vm.usejit true",
    checkPropertyType};

void checkUnbraced(const Project& project, Reporter& report) {
  const language::Dialect& dialect = project.dialect();
  const auto check = [&](std::string_view word, const Place& place, std::string_view effect) {
    const auto pieces = language::splitTemplate(word, {dialect.api, language::kNewestApi});
    if (pieces.empty() || pieces.back().kind != language::Piece::Kind::Unbraced) return;
    const std::string_view name = pieces.back().text;
    const bool works =
        !dialect.requiresBraces() && property::isLegalName(name) && contains(name, ".");
    auto finding = report(place, quote(cat('$', name)),
                          works ? " stops working with a vendor image of API 30"
                                : cat(" cannot be expanded, so ", effect),
                          ": write ${name} for a property, or $$ for a dollar sign");
    finding.as(works ? Severity::Note : Severity::Warning);
    if (const auto mend = withBraces(*place.file, place.range))
      finding.suggest(mend->range, mend->text);
  };

  for (const ServiceEntry& service : project.index().services()) {
    const auto words = service.service->section->header.words;
    for (size_t word = 3; word < words.size() && dialect.expandsServiceArguments(); ++word) {
      if (mayExpand(words[word].text))
        check(words[word].text, service.at(word), "the service cannot start");
    }
  }
  // From then on such a command is an error already.
  if (dialect.requiresBraces() || dialect.api < 16) return;
  for (const language::Keyword& keyword : language::allKeywords()) {
    for (const Line& line : project.index().lines(keyword.op)) {
      for (size_t word = 1; line.instruction->deferred && word < line.size(); ++word) {
        if (!language::isExpanded(line.op(), word, line[word], line.size(), dialect)) continue;
        check(line[word], line.at(word), "the command fails");
      }
    }
  }
}

constexpr Rule kUnbracedProperty{
    language::rule::kUnbracedProperty,
    Severity::Error,
    "A property is written `$name`.",
    "Up to vendor API 29 init takes the rest of the word for the name. From 30 the command fails, "
    "or the service cannot start. A dollar sign for a shell is written `$$`.",
    "on boot\n    write /sys/class/gadget/product $ro.hardware",
    "on boot\n    write /sys/class/gadget/product ${ro.hardware}",
    checkUnbraced,
    true};

}  // namespace

std::vector<Rule> properties() {
  return {kReadOnlyPropertyReset, kPropertyType, kUnbracedProperty};
}

}  // namespace rc::lint::rules
