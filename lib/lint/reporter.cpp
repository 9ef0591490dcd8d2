#include "lint/reporter.h"

namespace rc::lint {

Reporter::Finding Reporter::add(const Place& place, std::string message) {
  return Finding(findings_.emplace_back(Diagnostic{.rule = rule_.name,
                                                   .severity = rule_.severity,
                                                   .file = place.file,
                                                   .range = place.range,
                                                   .statement = place.statement->range(),
                                                   .message = std::move(message)}));
}

}  // namespace rc::lint
