#include "ueventd/built_in_rules.h"

namespace rc::ueventd {
namespace {

struct NodeGroup {
  uint32_t mode;
  std::string_view user;
  std::string_view group;
  std::string_view names;  ///< Below /dev.
};

constexpr NodeGroup kNodeGroups[] = {
    {0660, "adb", "adb", "android_adb android_adb_enable"},
    {0600, "bluetooth", "bluetooth", "ttyMSM0 ttyHS0"},
    {0640, "compass", "system",
     "akm8976_daemon akm8976_aot akm8973_daemon akm8973_aot bma150 cm3602 akm8976_pffd"},
    {0640, "radio", "radio", "smd0 qmi qmi0 qmi1 qmi2 ts0710mux*"},
    {0660, "radio", "radio", "diag diag_arm9"},
    {0660, "radio", "vpn", "ppp"},
    {0660, "root", "audio", "eac"},
    {0660, "root", "camera", "cam"},
    {0660, "root", "graphics", "graphics/*"},
    {0660, "root", "input", "input/*"},
    {0662, "root", "log", "log/*"},
    {0666, "root", "root", "null zero full ptmx tty random urandom ashmem binder msm_hw3dc kgsl"},
    {0660, "root", "system", "tty0 oncrpc/*"},
    {0660, "system", "audio",
     "pmem_adsp* adsp/* snd/* msm_pcm_out* msm_pcm_in* msm_pcm_ctl* msm_snd* msm_mp3* "
     "audience_a1026* tpa2018d1* msm_audpre msm_audio_ctl htc-acoustic vdec q6venc"},
    {0660, "system", "bluetooth", "uinput"},
    {0660, "system", "camera", "pmem_camera*"},
    {0660, "system", "graphics", "msm_hw3dm pmem"},
    {0664, "system", "radio", "alarm"},
    {0640, "system", "system", "lightsensor"},
    {0660, "system", "system", "mt9t013 msm_camera/*"},
    {0666, "system", "system", "qemu_trace"},
    {0640, "vpn", "vpn", "tun"},
};

}  // namespace

std::vector<language::UeventdScript::Permission> builtInRules(const language::Ids& ids,
                                                              std::string_view modem) {
  std::vector<language::UeventdScript::Permission> rules;
  const auto add = [&](const NodeGroup& nodes) {
    for (const std::string_view name : fields(nodes.names)) {
      rules.push_back({cat("/dev/", name), "", nodes.mode,
                       ids.decode(nodes.user).value_or(language::Id::Root),
                       ids.decode(nodes.group).value_or(language::Id::Root)});
    }
  };
  for (const NodeGroup& nodes : kNodeGroups) add(nodes);
  add({0660, "radio", "root", modem});
  return rules;
}

}  // namespace rc::ueventd
