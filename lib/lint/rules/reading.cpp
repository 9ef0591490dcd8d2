// The faults that are found while scripts are read and linked, which need only be described here.

#include "language/rule_names.h"
#include "lint/rules/groups.h"
#include "support/limits.h"

namespace rc::lint::rules {
namespace {

namespace name = language::rule;

constexpr Rule kByteOrderMark{
    name::kByteOrderMark,
    Severity::Error,
    "The file starts with a byte-order mark.",
    "Init takes the mark for a part of the first word, so the first section is lost. Save the file "
    "as UTF-8 without one.",
    "<BOM>on boot\n    start adbd",
    "on boot\n    start adbd",
    nullptr,
    true};

constexpr Rule kConflictingOption{
    name::kConflictingOption,
    Severity::Error,
    "Two options of a service cannot both hold.",
    "Init drops the later line, or for `critical` with `oneshot` the whole service.",
    "service vendor.setup /vendor/bin/setup\n    class core\n    critical\n    oneshot",
    "service vendor.setup /vendor/bin/setup\n    class core\n    oneshot"};

constexpr Rule kDuplicateService{
    name::kDuplicateService,
    Severity::Error,
    "A service is defined twice.",
    "Init keeps the first definition that it reads, unless the later one says `override`. A board "
    "file in etc/init/hw is read before etc/init, so a stale copy there wins over the module's own "
    "script. Scripts that are never installed together are not compared.",
    R"(--- vendor/etc/init/hw/init.board.rc
service vendor.clockd /vendor/bin/clockd
    class core
--- vendor/etc/init/clockd.rc
service vendor.clockd /vendor/bin/clockd
    class core
    capabilities SYS_TIME)",
    R"(--- vendor/etc/init/clockd.rc
service vendor.clockd /vendor/bin/clockd
    class core
    capabilities SYS_TIME)"};

constexpr Rule kFileEncoding{name::kFileEncoding,
                             Severity::Error,
                             "The file is UTF-16 or UTF-32.",
                             "Init reads bytes and stops at the first NUL, so it sees none of a "
                             "script or a .prop file. Save "
                             "it as UTF-8.",
                             "o<NUL>n<NUL> <NUL>b<NUL>o<NUL>o<NUL>t<NUL>",
                             "on boot"};

constexpr Rule kImportCycle{
    name::kImportCycle,
    Severity::Error,
    "Scripts import each other in a ring.",
    "Init follows the ring until its stack overflows, and the device does not boot.",
    R"(--- vendor/etc/init/a.rc
import /vendor/etc/init/hw/b.rc
--- vendor/etc/init/hw/b.rc
import /vendor/etc/init/a.rc)",
    R"(--- vendor/etc/init/a.rc
import /vendor/etc/init/hw/b.rc
--- vendor/etc/init/hw/b.rc
on boot
    start adbd)"};

constexpr Rule kImportLimit{
    name::kImportLimit,
    Severity::Error,
    "Imports are nested too deep, or load too many scripts.",
    "Only a generator that has gone wrong exceeds these tools' limits, which limits.md lists. The "
    "example has a file for each N from 1 to 70.",
    R"(--- vendor/etc/init/first.rc
import /vendor/etc/init/hw/step1.rc
--- vendor/etc/init/hw/step<N>.rc
import /vendor/etc/init/hw/step<N+1>.rc)",
    R"(--- vendor/etc/init/first.rc
import /vendor/etc/init/hw
--- vendor/etc/init/hw/step<N>.rc
on boot
    setprop vendor.step <N>)"};

constexpr Rule kInvalidArgument{
    name::kInvalidArgument,
    Severity::Error,
    "An argument is not one that its keyword takes.",
    "Init drops such an option when it reads the script. Such a command fails when it runs.",
    "service vendor.netd /vendor/bin/netd\n    class main\n    capabilities CAP_NET_ADMIN",
    "service vendor.netd /vendor/bin/netd\n    class main\n    capabilities NET_ADMIN"};

constexpr Rule kInvalidProperty{
    name::kInvalidProperty,
    Severity::Error,
    "A property's name or value is one that init refuses.",
    "A name has letters, digits and `_-@:`, with single dots between them. A value has at most 91 "
    "bytes unless the name starts with `ro.`. Scripts cannot set `ctl.` properties.",
    "on boot\n    setprop ctl.start adbd",
    "on boot\n    start adbd"};

constexpr Rule kInvalidServiceName{
    name::kInvalidServiceName,
    Severity::Error,
    "A service's name is not a legal one.",
    "It becomes a part of the property `init.svc.NAME`, and follows the same rules. Up to API 25 "
    "it has at most 16 characters. Init drops the whole service.",
    "service vendor/clockd /vendor/bin/clockd\n    class core",
    "service vendor.clockd /vendor/bin/clockd\n    class core"};

constexpr Rule kKeywordNotInApi{name::kKeywordNotInApi,
                                Severity::Error,
                                "A keyword does not exist at this API level.",
                                "It has been removed, or is yet to come. Init drops the line.",
                                "on init\n    verity_load_state",
                                "on init\n    verity_update_state"};

constexpr Rule kLineEndings{
    name::kLineEndings,
    Severity::Error,
    "Lines end in a carriage return alone.",
    "Init takes that for a space, so the whole file is one line. CR LF is fine.",
    "on boot<CR>    start adbd<CR>",
    "on boot\n    start adbd"};

constexpr Rule kLostText{
    name::kLostText,
    Severity::Error,
    "Init stops reading before the end of the file.",
    "It does so without a word at a NUL byte, and at a backslash that ends the file.",
    "on boot<NUL>\n    start adbd",
    "on boot\n    start adbd"};

constexpr Rule kMalformedExpansion{name::kMalformedExpansion,
                                   Severity::Error,
                                   "A `${` is not closed, or names no property.",
                                   "The command fails when it runs, and an import is dropped.",
                                   "on boot\n    write /sys/class/gadget/product ${ro.hardware",
                                   "on boot\n    write /sys/class/gadget/product ${ro.hardware}"};

constexpr Rule kMalformedTrigger{name::kMalformedTrigger,
                                 Severity::Error,
                                 "An `on` line cannot be parsed.",
                                 "It takes at most one event and any number of "
                                 "`property:NAME=VALUE`, joined by `&&`. Init drops "
                                 "the action with all its commands.",
                                 "on property ro.boot.radio=present\n    start adbd",
                                 "on property:ro.boot.radio=present\n    start adbd"};

constexpr Rule kMisreadText{
    name::kMisreadText,
    Severity::Warning,
    "Init does not read the text as it looks.",
    "A no-break space or a curly quote is a part of a word, and `//` starts no comment. --fix "
    "replaces the characters that cannot be seen.",
    "on boot\n    write /sys/class/leds/red/brightness 1<NBSP>",
    "on boot\n    write /sys/class/leds/red/brightness 1"};

constexpr Rule kSizeLimit{
    limits::kRule,
    Severity::Error,
    "A word is too long, or too many lines are refused.",
    "These tools' limits, which limits.md lists, are far above what a script needs. The cause is "
    "mostly a missing quote, or a file that is no script. `<LONG>` stands for 200,000 letters.",
    "on boot\n    write /dev/banner <LONG>",
    "on boot\n    copy /vendor/etc/banner /dev/banner"};

constexpr Rule kUnknownKeyword{
    name::kUnknownKeyword,
    Severity::Error,
    "A line starts with a word that init does not know.",
    "Init drops the line. After a misspelt `on` or `service`, the lines below go to the section "
    "above. If the vendor's init has more keywords, list them under `keywords` in .rclint.yaml.",
    "on boot\n    disable adbd",
    "on boot\n    stop adbd"};

constexpr Rule kUnknownUserOrGroup{
    name::kUnknownUserOrGroup,
    Severity::Error,
    "No user or group has this name.",
    "A command fails. A `user` line is dropped, which leaves the service running as root, and a "
    "`group` line is cut off at the name. A vendor's ids come from config.fs, from the partitions' "
    "passwd and group files, or from `users` in .rclint.yaml.",
    "on boot\n    chown graphcs graphics /sys/class/panel/level",
    "on boot\n    chown graphics graphics /sys/class/panel/level"};

constexpr Rule kUnterminatedQuote{
    name::kUnterminatedQuote,
    Severity::Error,
    "A quote is never closed.",
    "Init drops the statement and the rest of the file, and logs nothing.",
    "on boot\n    setprop vendor.port \"ctrl0\n    start adbd",
    "on boot\n    setprop vendor.port \"ctrl0\"\n    start adbd"};

constexpr Rule kUnusedSuppressionRule{
    kUnusedSuppression,
    Severity::Note,
    "A `# rclint:` comment suppresses nothing.",
    "The finding is gone, or the comment is misspelt or misplaced. Left there, it could hide a new "
    "mistake.",
    "on boot\n    chmod 0660 /dev/panel  # rclint: disable=world-writable",
    "on boot\n    chmod 0666 /dev/panel  # rclint: disable=world-writable"};

constexpr Rule kWrongArgumentCount{
    name::kWrongArgumentCount,
    Severity::Error,
    "A keyword has too many or too few arguments.",
    "Init drops the line. It is no shell: there are no flags, lists of files or redirections, and "
    "text with spaces needs quotes.",
    "on boot\n    write /proc/sys/kernel/printk 4 4 1 7",
    "on boot\n    write /proc/sys/kernel/printk \"4 4 1 7\""};

constexpr Rule kWrongSection{
    name::kWrongSection,
    Severity::Error,
    "A line is in the wrong kind of section, or in none.",
    "Commands belong under `on` and options under `service`, and an `import` ends either. Init "
    "drops the line.",
    "service vendor.tagd /vendor/bin/tagd\n    class main\n    mkdir /data/vendor/tags 0770 nfc "
    "nfc",
    "service vendor.tagd /vendor/bin/tagd\n    class main\n\non post-fs-data\n"
    "    mkdir /data/vendor/tags 0770 nfc nfc"};

}  // namespace

std::vector<Rule> reading() {
  return {kByteOrderMark,      kConflictingOption, kDuplicateService,      kFileEncoding,
          kImportCycle,        kImportLimit,       kInvalidArgument,       kInvalidProperty,
          kInvalidServiceName, kKeywordNotInApi,   kLineEndings,           kLostText,
          kMalformedExpansion, kMalformedTrigger,  kMisreadText,           kUnknownKeyword,
          kUnknownUserOrGroup, kUnterminatedQuote, kUnusedSuppressionRule, kWrongArgumentCount,
          kWrongSection,       kSizeLimit};
}

}  // namespace rc::lint::rules
