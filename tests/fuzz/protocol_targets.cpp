// What other processes send.

#include <sys/socket.h>

#include "framework/message.h"
#include "framework/registry/service_name.h"
#include "framework/zygote/request.h"
#include "framework/zygote/wire.h"
#include "fuzz/target.h"
#include "property/protocol.h"
#include "property/store.h"

namespace rc::fuzz {
namespace {

Expected<void> propertyRequest(std::string_view input) {
  using State = property::Decoded::State;
  const property::Decoded whole = property::decodeRequest(input);
  const property::Decoded half = property::decodeRequest(input.substr(0, input.size() / 2));
  // In version 1, which has no answers, the size is part of the meaning.
  RC_TRY(expect(half.state == State::Incomplete || !whole.failure ||
                    (half.state == whole.state && half.setting == whole.setting),
                "a request means the same in however many pieces it comes"));
  if (whole.state != State::Complete) return {};
  const auto& [name, value] = whole.setting;
  std::ignore = property::Store().set(name, value);
  return expect(
      property::decodeRequest(property::encodeRequest(name, value)).setting == whole.setting,
      "a request survives encoding");
}

Expected<void> checkSpawn(const framework::Words& arguments) {
  const auto request = framework::parseSpawnRequest(arguments);
  if (!request) return {};
  constexpr uid_t kApp = framework::kFirstAppUid;
  const auto ofApp = framework::authorise(*request, {1, kApp, kApp}, false);
  RC_TRY(expect(!ofApp || (ofApp->uid == kApp && ofApp->gid == kApp && ofApp->groups.empty() &&
                           ofApp->capabilities.permitted == 0),
                "an app's child has no more rights than the app"));
  constexpr uid_t kSystem = framework::kSystemUid;
  const auto ofSystem = framework::authorise(*request, {1, kSystem, kSystem}, false);
  return expect(!ofSystem || ofSystem->uid >= kSystem, "system's child has no lower uid");
}

Expected<void> zygoteRequest(std::string_view input) {
  for (std::string pending(input);;) {
    const auto taken = framework::takeRequest(pending);
    if (!taken || !*taken) return {};
    std::string encoded = framework::encodeRequest(**taken).value_or("");
    RC_TRY(expect(framework::takeRequest(encoded).value_or(std::nullopt) == *taken,
                  "a request survives encoding"));
    RC_TRY(checkSpawn(**taken));
  }
}

Expected<void> registryMessage(std::string_view input) {
  const auto ends = framework::makeChannel();
  RC_TRY(ends);
  const auto& [near, far] = *ends;
  if (::send(near.get(), input.data(), input.size(), MSG_DONTWAIT) < 0) return {};
  const auto message = framework::receiveMessage(far.get());
  if (!message) return {};
  std::ignore = framework::parseCredentials(message->words);
  std::ignore = framework::checkServiceName(message->words.back());
  RC_TRY(framework::sendMessage(far.get(), message->words));
  const auto echo = framework::receiveMessage(near.get());
  return expect(echo && echo->words == message->words, "a message survives sending");
}

constexpr Target kProtocolTargets[] = {
    {"property-request", propertyRequest},
    {"zygote-request", zygoteRequest},
    {"registry-message", registryMessage},
};

}  // namespace

std::span<const Target> protocolTargets() { return kProtocolTargets; }

}  // namespace rc::fuzz
