#pragma once

#include <functional>
#include <set>

#include "analysis/reason.h"
#include "analysis/run.h"

namespace rc::analysis {

/// Finds out why something did not happen, by asking the same of whatever could have brought it
/// about. One inquiry goes into each matter only once.
class Inquiry {
 public:
  explicit Inquiry(const Run& run) : run_(run), trace_(run.recording()), scripts_(run.scripts()) {}

  /// Of a service that never started.
  Reason notStarted(std::string_view name);
  /// Of a definition that init did not end up with.
  Reason discarded(const Service& definition);
  /// These give the first run, if there was one.
  Reason about(const Command& command);
  Reason about(const Action& action);
  Reason about(const Import& import);
  /// Of a property that never had the value, which may be "*".
  Reason notSet(const property::Setting& wanted);
  Reason notRaised(std::string_view event);
  Reason notLoaded(std::string_view path);
  /// Why the queue got no further than it did.
  Reason stalled();

 private:
  bool isLoaded(std::string_view path) const;
  bool holds(const property::Setting& condition, const Entry* moment) const;
  /// Fills in the reasons for `reason`, unless this inquiry has given them or has gone too deep.
  Reason expand(Reason reason, const std::function<void(std::vector<Reason>&)>& find);
  /// Adds what became of the commands, and says whether there were any.
  bool addAuthors(std::vector<Reason>& reasons, std::vector<const Command*> found,
                  const std::function<Reason(const Command&)>& ask = {});
  void addProblems(std::vector<Reason>& reasons, std::string_view piece) const;
  void addDaemons(std::vector<Reason>& reasons, const property::Setting& wanted);

  Reason aboutStarter(const Command& command, const Service& service);
  Reason disabled(const Service& service, const Entry& classStart) const;
  Reason failedToSet(const Service& service, std::string_view source);
  Reason wasFalse(const property::Setting& condition, const Entry* moment);
  void addObstacles(std::vector<Reason>& reasons, const Action& action);

  const Run& run_;
  const Recording& trace_;
  const Scripts& scripts_;
  std::set<std::string> asked_;
  size_t depth_ = 0;
};

}  // namespace rc::analysis
