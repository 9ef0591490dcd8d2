#include <cmath>

#include "analysis/timeline.h"
#include "report/formats.h"
#include "support/json.h"

namespace rc::report {
namespace {

using analysis::Entry;

/// The format knows only processes and threads, so those are the groups and their tracks.
struct Track {
  int group;
  int64_t number;
};

int64_t microseconds(double seconds) { return std::llround(seconds * 1e6); }

class Writer {
 public:
  Writer(llvm::json::OStream& json, double length) : json_(json), length_(length) {}

  void name(Track track, const char* what, std::string_view name) {
    write("M", track, what,
          llvm::json::Object{{"args", llvm::json::Object{{"name", jsonText(name)}}}});
  }

  void spans(Track track, std::string_view title, std::span<const analysis::Span> spans) {
    name(track, "thread_name", title);
    for (const analysis::Span& span : spans) {
      llvm::json::Object fields = fieldsOf(*span.begin);
      fields["dur"] =
          microseconds(span.end ? span.end->time : length_) - microseconds(span.begin->time);
      if (span.end && span.end->kind == Entry::Kind::Exit)
        (*fields.getObject("args"))["end"] = jsonText(span.end->text());
      write("X", track, span.name, std::move(fields));
    }
  }

  void instant(Track track, const Entry& entry) {
    write("i", track, entry.text(), fieldsOf(entry));
  }

 private:
  static llvm::json::Object fieldsOf(const Entry& entry) {
    llvm::json::Object details;
    if (!entry.at.empty()) details["at"] = jsonText(entry.at);
    if (entry.cause) details["cause"] = jsonText(entry.cause->text());
    return llvm::json::Object{{"ts", microseconds(entry.time)},
                              {"cat", jsonText(nameOf(entry.kind))},
                              {"args", std::move(details)}};
  }

  void write(const char* phase, Track track, std::string_view name, llvm::json::Object fields) {
    fields["ph"] = phase;
    fields["pid"] = track.group;
    fields["tid"] = track.number;
    fields["name"] = jsonText(name);
    json_.value(std::move(fields));
  }

  llvm::json::OStream& json_;
  double length_;
};

void writeEvents(Writer& writer, const analysis::Recording& recording) {
  constexpr Track kStages{1, 1};
  constexpr Track kWaits{1, 2};
  constexpr Track kCommands{1, 3};
  constexpr Track kProperties{1, 4};
  constexpr Track kNotes{1, 5};
  Track service{100, 100};

  const auto timeline = analysis::Timeline::of(recording);
  writer.name(kStages, "process_name", "init");
  writer.name(service, "process_name", "services");
  writer.spans(kStages, "stages", timeline.stages);
  writer.spans(kWaits, "waits", timeline.waits);
  for (const analysis::Lane& lane : timeline.lanes) {
    ++service.number;
    writer.spans(service, lane.service, lane.runs);
  }

  using Kind = Entry::Kind;
  const auto instants = [&](Track track, std::string_view title,
                            std::initializer_list<Kind> kinds) {
    writer.name(track, "thread_name", title);
    for (const Kind kind : kinds) {
      for (const Entry* entry : recording.every(kind)) writer.instant(track, *entry);
    }
  };
  instants(kCommands, "commands", {Kind::Command, Kind::Skipped});
  instants(kProperties, "properties", {Kind::Property, Kind::Control});
  instants(kNotes, "notes",
           {Kind::Scenario, Kind::Assumption, Kind::Problem, Kind::Reboot, Kind::End});
}

}  // namespace

std::string perfetto(const analysis::Recording& recording) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream json(stream);
  Writer writer(json, recording.length());
  json.object([&] { json.attributeArray("traceEvents", [&] { writeEvents(writer, recording); }); });
  return stream.str() + '\n';
}

}  // namespace rc::report
