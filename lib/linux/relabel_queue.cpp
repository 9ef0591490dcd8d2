#include "linux/relabel_queue.h"

namespace rc::os {

bool RelabelQueue::add(property::Setting request) {
  constexpr size_t kMostWaiting = 100;
  if (requests_.size() >= kMostWaiting) return false;
  requests_.push_back(std::move(request));
  if (requests_.size() == 1) beginNext();
  return true;
}

/// A failure is announced too, as in Android: the sender would otherwise wait for ever.
void RelabelQueue::beginNext() {
  const auto goOn = [this] {
    finishFirst();
    beginNext();
  };
  while (!requests_.empty() && !attempt(begin_(requests_.front().value, goOn), warn_))
    finishFirst();
}

void RelabelQueue::finishFirst() {
  announce_(requests_.front());
  requests_.pop_front();
}

}  // namespace rc::os
