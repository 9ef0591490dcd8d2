#include "support/descriptor_passing.h"

#include <sys/socket.h>

#include <array>
#include <cstring>

namespace rc {
namespace {

constexpr size_t kMostDescriptors = 4;

struct Envelope {
  Envelope() = default;
  Envelope(const Envelope&) = delete;
  Envelope& operator=(const Envelope&) = delete;

  char byte = 0;
  iovec data{&byte, 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(kMostDescriptors * sizeof(int))> control{};
  msghdr message{.msg_iov = &data,
                 .msg_iovlen = 1,
                 .msg_control = control.data(),
                 .msg_controllen = control.size()};
};

}  // namespace

Expected<void> sendDescriptors(const UniqueFd& socket, std::span<const int> fds) {
  if (fds.size() > kMostDescriptors) return failWithCode(E2BIG, "sendmsg");
  Envelope envelope;
  envelope.message.msg_controllen = fds.empty() ? 0 : CMSG_SPACE(fds.size_bytes());
  if (cmsghdr* header = CMSG_FIRSTHDR(&envelope.message)) {
    header->cmsg_len = CMSG_LEN(fds.size_bytes());
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(header), fds.data(), fds.size_bytes());
  }
  if (::sendmsg(socket.get(), &envelope.message, MSG_DONTWAIT | MSG_NOSIGNAL) != 1)
    return failErrno("sendmsg");
  return {};
}

Expected<std::vector<UniqueFd>> receiveDescriptors(const UniqueFd& socket) {
  Envelope envelope;
  const ssize_t size =
      TEMP_FAILURE_RETRY(::recvmsg(socket.get(), &envelope.message, MSG_CMSG_CLOEXEC));
  if (size < 0) return failErrno("recvmsg");
  if (size == 0) return fail("the other end has closed");

  std::vector<UniqueFd> fds;
  const cmsghdr* header = CMSG_FIRSTHDR(&envelope.message);
  if (!header || header->cmsg_type != SCM_RIGHTS) return fds;
  for (size_t offset = 0; CMSG_LEN(offset) < header->cmsg_len; offset += sizeof(int)) {
    int fd = -1;
    std::memcpy(&fd, CMSG_DATA(header) + offset, sizeof fd);
    fds.emplace_back(fd);
  }
  return fds;
}

}  // namespace rc
