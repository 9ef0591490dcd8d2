#pragma once

#include <string>

namespace rc::vm {

class Machine;

/// What the queue is doing or waiting for, as a sentence.
std::string describeQueue(const Machine& machine);

/// The queue and a table of the services, for people.
std::string statusText(const Machine& machine);

/// The same as one JSON object.
std::string statusJson(const Machine& machine);

}  // namespace rc::vm
