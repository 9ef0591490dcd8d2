#include "language/decode.h"

#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include "harness/test.h"

namespace rc::test {
namespace {

using namespace language;
using Kind = Operand::Kind;

struct Decoded {
  explicit Decoded(std::string_view line, int api = kNewestApi)
      : words(fields(line)),
        verdict(decode(findKeyword(words[0])->op, words, Environment(Dialect{api}), operands)) {}

  std::optional<int64_t> operator[](Kind kind) const {
    return Arguments(words, operands).find(kind);
  }
  std::string_view word(Kind kind) const { return Arguments(words, operands).word(kind); }

  std::vector<std::string_view> words;
  std::vector<Operand> operands;
  Verdict verdict;
};

}  // namespace

TEST_CASE("the stored numbers are the kernel's") {
  const Decoded mount(
      "mount ext4 /a /b ro dropped nosuid nodev noexec remount noatime nodiratime bind rec wait "
      "barrier=1");
  CHECK(mount[Kind::Flags] == (MS_RDONLY | MS_NOSUID | MS_NODEV | MS_NOEXEC | MS_REMOUNT |
                               MS_NOATIME | MS_NODIRATIME | MS_BIND | MS_REC));
  CHECK(mount.word(Kind::Data) == "barrier=1");
  CHECK(mount[Kind::Milliseconds] == 5000);
  CHECK(Decoded("mount a b c unbindable private slave shared nosymfollow")[Kind::Flags] ==
        (MS_UNBINDABLE | MS_PRIVATE | MS_SLAVE | MS_SHARED | MS_NOSYMFOLLOW));
  CHECK(Decoded("socket a seqpacket 660")[Kind::Type] == SOCK_SEQPACKET);
  CHECK(Decoded("rlimit RLIMIT_msgqueue 1 unlimited")[Kind::Resource] == RLIMIT_MSGQUEUE);
  CHECK(Decoded("rlimit nofile 1 unlimited")[Kind::HardLimit] ==
        static_cast<int64_t>(RLIM64_INFINITY));
}

TEST_CASE("modes are read with init's oddities") {
  CHECK(Decoded("mkdir /a")[Kind::Mode] == 0755);
  CHECK(Decoded("mkdir /a rwx")[Kind::Mode] == 0);
  CHECK(Decoded("mkdir /a 0789")[Kind::Mode] == 07);
  CHECK(Decoded("chmod u+x /a")[Kind::Mode] == 07777);
}

TEST_CASE("exec takes its ids from before the first --") {
  const Decoded full("exec u:r:a:s0 system log inet -- /bin/a -- b");
  CHECK(full.word(Kind::Label) == "u:r:a:s0");
  CHECK(full[Kind::User] == 1000);
  CHECK(full[Kind::Group] == 1007);
  CHECK(full[Kind::ExtraGroup] == 3003);
  CHECK(full.word(Kind::Subject) == "/bin/a");
  CHECK(Decoded("exec /bin/a system").word(Kind::Subject) == "/bin/a");
  CHECK(!Decoded("exec - root --").verdict);
}

TEST_CASE("a fault names the word") {
  CHECK(Decoded("chown root nosuch /a").verdict.error().word == 2);
  CHECK_CONTAINS(describe(Decoded("group net_bt_stack").verdict.error()), "from API 17 to 25");
  CHECK(Decoded("capabilities KILL CAP_CHOWN").verdict.error().suggestion == "CHOWN");
  CHECK(Decoded("mkdir /a 0 0 0 key=ref").verdict.error().word == 5);
  CHECK(Decoded("wait /a 0.25")[Kind::Milliseconds] == 250);
  CHECK(!Decoded("wait /a 0.25", 29).verdict);
}

TEST_CASE("ids are names or whatever number a word starts with") {
  Ids ids(kNewestApi);
  ids.addFile("vendor_a::2901:2901::/:/bin/sh\r\nbroken\nsystem::5:5::/:\n");
  CHECK(ids.decode("vendor_a") == Id{2901});
  CHECK(ids.decode("system") == Id{1000});
  CHECK(ids.decode("0x10") == Id{16});
  CHECK(ids.decode("010") == Id{8});
  CHECK(ids.decode("_x") == Id::Root);
  CHECK(ids.decode("oem_5001") == Id{5001});
  CHECK(ids.decode("oem_5001x") == Id{5001});
  CHECK(!ids.decode("oem_x5001"));
  CHECK(ids.decode("u10_a12") == Id{1010012});
  CHECK(!ids.decode("oem_7"));
  CHECK(!ids.decode("vendor_b"));
  ids.assumePartitionNames();
  CHECK(ids.decode("vendor_b"));
  CHECK(ids.decode("oem_7"));
}

TEST_CASE("numbers are as strict as their level") {
  CHECK(Decoded("wait /a 2.5", 25)[Kind::Milliseconds] == 2000);
  CHECK(!Decoded("wait /a inf").verdict);
  CHECK(!Decoded("setrlimit nofile 1 1", 27).verdict);
  CHECK(Decoded("loglevel 8", 19).verdict);
  CHECK(!Decoded("loglevel 1", 25).verdict);
}

}  // namespace rc::test
