#include "framework/message.h"

#include <sys/socket.h>

#include <array>
#include <cstring>

namespace rc::framework {
namespace {

/// The arguments of sendmsg and recvmsg for some bytes and one descriptor.
struct Envelope {
  explicit Envelope(std::string& bytes) : data{bytes.data(), bytes.size()} {}
  Envelope(const Envelope&) = delete;
  Envelope& operator=(const Envelope&) = delete;

  iovec data;
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {};
  // CMSG_LEN, since the padding of CMSG_SPACE has room for a second descriptor, which would leak.
  msghdr header{.msg_iov = &data,
                .msg_iovlen = 1,
                .msg_control = control,
                .msg_controllen = CMSG_LEN(sizeof(int))};
};

Failure tooLarge() {
  return failWithCode(EMSGSIZE, cat("a message holds at most ", kLargestMessage, " bytes"));
}

}  // namespace

Expected<std::pair<UniqueFd, UniqueFd>> makeChannel() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    return failErrno("socketpair");
  }
  return std::pair(UniqueFd(ends[0]), UniqueFd(ends[1]));
}

Expected<void> sendMessage(int socket, const Words& words, int fd) {
  std::string bytes;
  for (const std::string& word : words) {
    if (word.find('\0') != std::string::npos) return fail(quote(word), " holds a NUL byte");
    bytes += word;
    bytes += '\0';
  }
  if (bytes.size() > kLargestMessage) return tooLarge();

  Envelope envelope(bytes);
  if (fd >= 0) {
    auto* rights = reinterpret_cast<cmsghdr*>(envelope.control);
    rights->cmsg_len = CMSG_LEN(sizeof fd);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(rights), &fd, sizeof fd);
  } else {
    envelope.header.msg_controllen = 0;
  }
  if (::sendmsg(socket, &envelope.header, MSG_DONTWAIT | MSG_NOSIGNAL) < 0) {
    return failErrno("cannot send");
  }
  return {};
}

Expected<Message> receiveMessage(int socket) {
  const ssize_t size = TEMP_FAILURE_RETRY(::recv(socket, nullptr, 0, MSG_PEEK | MSG_TRUNC));
  if (size < 0) return failErrno("cannot receive");
  if (size == 0) return failWithCode(ECONNRESET, "cannot receive");
  if (static_cast<size_t>(size) > kLargestMessage) return tooLarge();

  std::string bytes(size, '\0');
  Envelope envelope(bytes);
  if (::recvmsg(socket, &envelope.header, MSG_CMSG_CLOEXEC) < 0) return failErrno("cannot receive");
  Message message;
  const cmsghdr* rights = CMSG_FIRSTHDR(&envelope.header);
  if (rights && rights->cmsg_type == SCM_RIGHTS && rights->cmsg_len == CMSG_LEN(sizeof(int))) {
    int fd = -1;
    std::memcpy(&fd, CMSG_DATA(rights), sizeof fd);
    message.fd.reset(fd);
  }
  if (bytes.back() != '\0') return fail("the message does not end with a NUL byte");
  bytes.pop_back();
  for (const std::string_view word : split(bytes, '\0')) message.words.emplace_back(word);
  return message;
}

Expected<void> sendAnswer(int socket, const Expected<Words>& answer, int fd) {
  if (!answer) return sendMessage(socket, {"error", answer.error().message});
  Words words{"ok"};
  words.insert(words.end(), answer->begin(), answer->end());
  auto sent = sendMessage(socket, words, fd);
  if (sent || sent.error().code != EMSGSIZE) return sent;
  return sendMessage(socket, {"error", "the answer is too long: " + sent.error().message});
}

Expected<Message> roundTrip(int socket, const Words& request) {
  RC_TRY(sendMessage(socket, request));
  auto answer = receiveMessage(socket);
  if (!answer) return answer;
  const bool ok = answer->words.front() == "ok";
  answer->words = afterFirst(answer->words);
  if (!ok) return fail(join(answer->words, " "));
  return answer;
}

}  // namespace rc::framework
