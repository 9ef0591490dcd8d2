#pragma once

#include <functional>
#include <utility>

#include "vm/events.h"

namespace rc::vm {

/// Stamps events with their time and cause, and hands them to the observers.
class Journal {
 public:
  /// While one of these lives, what is recorded has its cause.
  class [[nodiscard]] Cause {
   public:
    Cause(Journal& journal, EventId cause)
        : journal_(journal), outer_(std::exchange(journal.cause_, cause)) {}
    Cause(const Cause&) = delete;
    Cause& operator=(const Cause&) = delete;
    ~Cause() { journal_.cause_ = outer_; }

   private:
    Journal& journal_;
    EventId outer_;
  };

  explicit Journal(std::function<Instant()> clock) : clock_(std::move(clock)), start_(clock_()) {}

  void addObserver(Observer& observer) { observers_.push_back(&observer); }
  void removeObserver(Observer& observer) { std::erase(observers_, &observer); }

  EventId cause() const { return cause_; }

  EventId record(Event::What what) {
    Event event = begin();
    event.what = std::move(what);
    const EventId id = event.id;
    deliver(std::move(event));
    return id;
  }

  /// Records what `perform` returns, ahead of the events that it causes on the way.
  template <typename Perform>
  void recordAround(Perform perform) {
    Event event = begin();
    holding_ = true;
    {
      const Cause scope(*this, event.id);
      event.what = perform();
    }
    holding_ = false;
    deliver(std::move(event));
    for (Event& effect : held_) deliver(std::move(effect));
    held_.clear();
  }

  template <typename... Pieces>
  void log(LogLevel level, const Pieces&... pieces) {
    record(event::Message{level, cat(pieces...)});
  }

 private:
  Event begin() { return {EventId{++lastId_}, cause_, clock_() - start_, {}}; }

  void deliver(Event&& event) {
    if (holding_) {
      held_.push_back(std::move(event));
      return;
    }
    for (Observer* observer : observers_) observer->observe(event);
  }

  std::function<Instant()> clock_;
  Instant start_;
  std::vector<Observer*> observers_;
  uint64_t lastId_ = 0;
  EventId cause_ = EventId::None;
  bool holding_ = false;
  std::vector<Event> held_;
};

}  // namespace rc::vm
