#include "analysis/causes.h"

#include <algorithm>

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;

/// A crash loop makes a chain as long as it goes on. This many links are kept at each end.
constexpr size_t kKeptLinks = 16;

}  // namespace

const Entry* causeOf(const Run& run, const Entry& entry) {
  if (entry.cause || entry.kind != Kind::Action) return entry.cause;
  const Action* action = run.scripts().actionAt(entry.at);
  if (!action) return nullptr;
  const Entry* latest = nullptr;
  for (const property::Setting& condition : action->conditions) {
    const Entry* set = run.recording().lastSet(condition.name, &entry);
    if (set && (!latest || set > latest)) latest = set;
  }
  return latest;
}

std::string_view originOf(const Run& run, const Entry& entry) {
  if (entry.cause) return {};
  if (entry.kind == Kind::Trigger) return "raised by init itself";
  if (entry.kind == Kind::Action) return "true when init first looked at property triggers";
  if (entry.kind != Kind::Property) return {};
  const Entries loads = run.recording().every(Kind::Load);
  return loads.empty() || &entry < loads.front() ? "from the command line or a .prop file"
                                                 : "set by a process, or by init itself";
}

Reason happened(const Run& run, const Entry& entry) {
  const std::string_view origin = originOf(run, entry);
  Reason reason{.claim = Reason::Claim::Happened,
                .text = cat('[', secondsText(entry.time), "] ", entry.text(),
                            origin.empty() ? "" : ", ", origin),
                .at = entry.at,
                .event = &entry};
  if (entry.kind == Kind::Spawn) {
    for (const Entry* definition : run.recording().named(Kind::Define, entry.name)) {
      if (definition < &entry) reason.at = definition->at;
    }
  }
  return reason;
}

Reason chainOf(const Run& run, const Entry& entry) {
  std::vector<const Entry*> links;
  for (const Entry* link = causeOf(run, entry); link; link = causeOf(run, *link))
    links.push_back(link);

  Reason reason = happened(run, entry);
  for (size_t i = 0; i < links.size(); ++i) {
    if (i == kKeptLinks && links.size() > 2 * kKeptLinks + 1) {
      reason.because.push_back(
          {Reason::Claim::Remark, cat("<- ... ", links.size() - 2 * kKeptLinks, " more ...")});
      i = links.size() - kKeptLinks;
    }
    reason.because.push_back(happened(run, *links[i]));
    reason.because.back().text.insert(0, "<- ");
  }
  return reason;
}

}  // namespace rc::analysis
