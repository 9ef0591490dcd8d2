#include <llvm/Support/FormatVariadic.h>

#include <cmath>

#include "analysis/causes.h"
#include "analysis/inquiry.h"
#include "analysis/restart_graph.h"
#include "analysis/timeline.h"
#include "report/formats.h"
#include "support/json.h"

namespace rc::report {
namespace {

using analysis::Entry;
using llvm::json::Array;
using llvm::json::Object;
using llvm::json::Value;

constexpr std::string_view kHtml =
#include "page.html.inc"
    ;
constexpr std::string_view kStyle =
#include "page.css.inc"
    ;
constexpr std::string_view kScript =
#include "page.js.inc"
    ;

/// What page.js draws. Events and places are named by their indexes, and -1 is none.
class PageData {
 public:
  explicit PageData(const analysis::Run& run) : run_(run), trace_(run.recording()) {}

  Value build(std::string_view title) {
    const auto timeline = analysis::Timeline::of(trace_);
    Object data{{"title", jsonText(printable(title))}, {"api", run_.dialect().api},
                {"succeeded", trace_.succeeded()},     {"events", events()},
                {"stages", spans(timeline.stages)},    {"waits", spans(timeline.waits)},
                {"services", services(timeline)},      {"edges", edges()}};
    if (trace_.hangs()) data["hang"] = reason(analysis::Inquiry(run_).stalled());
    data["places"] = std::move(places_);
    return data;
  }

 private:
  int64_t indexOf(const Entry* entry) const {
    return entry ? static_cast<int64_t>(trace_.indexOf(*entry)) : -1;
  }

  int64_t placeOf(const std::string& at) {
    if (at.empty()) return -1;
    const auto [found, isNew] = placeIndex_.try_emplace(at, static_cast<int64_t>(places_.size()));
    if (isNew)
      places_.push_back(Array{jsonText(printable(at)), jsonText(run_.scripts().sourceLine(at))});
    return found->second;
  }

  Array events() {
    Array events;
    for (const Entry& entry : trace_.all()) {
      const bool isBad = !entry.error.empty() || entry.status != 0 || entry.signal != 0 ||
                         entry.kind == Entry::Kind::Problem;
      events.push_back(Array{std::llround(entry.time * 1e6), jsonText(nameOf(entry.kind)),
                             jsonText(entry.text()), placeOf(analysis::happened(run_, entry).at),
                             indexOf(analysis::causeOf(run_, entry)), int{isBad}});
    }
    return events;
  }

  Array spans(std::span<const analysis::Span> spans) const {
    Array list;
    for (const analysis::Span& span : spans)
      list.push_back(Array{jsonText(span.name), indexOf(span.begin), indexOf(span.end)});
    return list;
  }

  Value reason(const analysis::Reason& given) {
    Array because;
    for (const analysis::Reason& each : given.because) because.push_back(reason(each));
    return Array{jsonText(given.text), placeOf(given.at), std::move(because)};
  }

  Array services(const analysis::Timeline& timeline) {
    Array list;
    for (const analysis::Lane& lane : timeline.lanes) {
      list.push_back(Object{{"name", jsonText(printable(lane.service))},
                            {"runs", spans(lane.runs)},
                            {"exec", trace_.named(Entry::Kind::Define, lane.service).empty()}});
    }
    std::set<std::string_view> idle;
    for (const analysis::Service& service : run_.scripts().services()) {
      if (trace_.named(Entry::Kind::Spawn, service.name).empty()) idle.insert(service.name);
    }
    for (const std::string_view name : idle) {
      list.push_back(Object{{"name", jsonText(printable(name))},
                            {"runs", Array()},
                            {"why", reason(analysis::Inquiry(run_).notStarted(name))}});
    }
    return list;
  }

  Array edges() {
    Array list;
    for (const analysis::RestartEdge& edge : analysis::restartGraphOf(run_)) {
      const bool isOfClass = edge.command->words.front().starts_with("class_");
      list.push_back(Array{
          jsonText(printable(edge.from)), jsonText(printable(edge.to)), placeOf(edge.command->at),
          edge.taken, jsonText(isOfClass ? "class " + printable(edge.command->subject()) : "")});
    }
    return list;
  }

  const analysis::Run& run_;
  const analysis::Recording& trace_;
  Array places_;
  StringMap<int64_t> placeIndex_;
};

/// Without a `<`, nothing can end the element that holds the data.
std::string inert(std::string_view json) { return join(split(json, '<'), "\\u003c"); }

}  // namespace

std::string page(const analysis::Run& run, std::string_view title) {
  const std::string data = inert(llvm::formatv("{0}", PageData(run).build(title)).str());
  const std::vector<std::string_view> parts = split(kHtml, '$');
  return cat(parts[0], kStyle, parts[1], data, parts[2], kScript, parts[3]);
}

}  // namespace rc::report
