#include "framework/zygote/client.h"

#include <sys/socket.h>

#include "framework/zygote/wire.h"

namespace rc::framework {

Expected<ZygoteClient> ZygoteClient::connect(const Address& address, Duration patience) {
  auto socket = connectTo(address, patience);
  if (!socket) return Failure(socket.error());
  return ZygoteClient(std::move(*socket));
}

Expected<pid_t> ZygoteClient::spawn(const Words& arguments) {
  auto pid = ask(arguments);
  if (pid) RC_TRY(receive(1));  // The wrapper flag.
  return pid;
}

Expected<std::string> ZygoteClient::query(const std::string& option) {
  const auto size = ask({option});
  if (!size) return Failure(size.error());
  if (static_cast<size_t>(*size) > kLargestRequest) return fail("zygote's answer is too long");
  return receive(*size);
}

Expected<bool> ZygoteClient::preload() {
  const auto answer = ask({"--preload-default"});
  if (!answer) return Failure(answer.error());
  return *answer == 0;
}

Expected<int32_t> ZygoteClient::ask(const Words& arguments) {
  const auto request = encodeRequest(arguments);
  if (!request) return Failure(request.error());
  for (std::string_view left = *request; !left.empty();) {
    const ssize_t sent =
        TEMP_FAILURE_RETRY(::send(socket_.get(), left.data(), left.size(), MSG_NOSIGNAL));
    if (sent < 0) return failErrno("cannot write to zygote");
    left.remove_prefix(sent);
  }
  const auto answer = receive(sizeof(int32_t));
  if (!answer) return Failure(answer.error());
  if (const int32_t value = decodeInt(*answer); value >= 0) return value;
  RC_TRY(receive(1));  // A refusal has the form of a failed spawn, whatever was asked.
  return fail("zygote refused the request, and its log says why");
}

Expected<std::string> ZygoteClient::receive(size_t size) {
  std::string bytes(size, '\0');
  for (size_t done = 0; done < size;) {
    const ssize_t got = TEMP_FAILURE_RETRY(::recv(socket_.get(), &bytes[done], size - done, 0));
    if (got < 0) return failErrno("cannot read from zygote");
    if (got == 0) return failWithCode(ECONNRESET, "cannot read from zygote");
    done += got;
  }
  return bytes;
}

}  // namespace rc::framework
