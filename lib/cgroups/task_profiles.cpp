#include "cgroups/task_profiles.h"

#include <sys/prctl.h>

#include <algorithm>

#include "cgroups/json_files.h"

namespace rc::cgroups {
namespace {

constexpr int kDeepestAggregate = 8;
/// Actions and profiles, however deep. Aggregates of aggregates multiply them.
constexpr size_t kMostParts = 10'000;

TaskProfiles::Action readAction(const llvm::json::Object& object) {
  TaskProfiles::Action action{textOf(object, "Name")};
  const llvm::json::Object* parameters = object.getObject("Params");
  if (!parameters) return action;
  for (const auto& parameter : *parameters) {
    const llvm::json::Value& value = parameter.second;
    const auto text = value.getAsString();
    action.parameters[parameter.first.str()] =
        text ? text->str() : llvm::formatv("{0}", value).str();
  }
  return action;
}

/// Where the calling process is in a controller's hierarchy.
Expected<std::string> ownGroup(std::string_view name, const Controller& controller) {
  const auto table = readFile("/proc/self/cgroup");
  RC_TRY(table);
  for (const std::string_view line : split(*table, '\n')) {
    const auto columns = split(line, ':');
    if (columns.size() == 3 &&
        std::ranges::count(split(columns[1], ','), controller.version == 2 ? "" : name) > 0) {
      return cat(controller.path, columns[2]);
    }
  }
  return fail("the process is in no group of ", quote(name));
}

std::string replaced(std::string text, std::string_view mark, const std::string& value) {
  for (size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += value.size())
    text.replace(at, mark.size(), value);
  return text;
}

Failure notMounted(std::string_view controller) {
  return fail("the cgroup ", quote(controller), " is not mounted");
}

}  // namespace

TaskProfiles TaskProfiles::read(const image::Root& root, std::string_view firstApi,
                                const Warn& warn) {
  using llvm::json::Object;
  TaskProfiles result;
  forEachFile(root, "task_profiles", firstApi, warn, [&](const Object& file) {
    forEachIn(file, "Attributes", [&](const Object& object) {
      result.attributes_[textOf(object, "Name")] = {
          textOf(object, "Controller"), textOf(object, "File"), textOf(object, "FileV2")};
    });
    const auto readProfile = [&](const Object& object) {
      Profile& profile = result.profiles_[textOf(object, "Name")] = {};
      forEachIn(object, "Actions",
                [&](const Object& action) { profile.actions.push_back(readAction(action)); });
      if (const llvm::json::Array* members = object.getArray("Profiles")) {
        for (const auto& member : *members)
          profile.members.push_back(orEmpty(member.getAsString()).str());
      }
    };
    forEachIn(file, "Profiles", readProfile);
    forEachIn(file, "AggregateProfiles", readProfile);
  });
  return result;
}

Expected<std::vector<TaskProfiles::Action>> TaskProfiles::actionsOf(const std::string& name) const {
  std::vector<Action> actions;
  std::vector<std::pair<std::string_view, int>> pending = {{name, 0}};
  for (size_t parts = 0; !pending.empty();) {
    const auto [member, depth] = pending.back();
    pending.pop_back();
    const auto found = profiles_.find(member);
    if (found == profiles_.end()) return fail("no task profile is named ", quote(member));
    if (depth > kDeepestAggregate) return fail("the task profile ", quote(member), " holds itself");
    const Profile& profile = found->second;
    parts += profile.actions.size() + profile.members.size();
    if (parts > kMostParts)
      return fail("the task profile ", quote(name), " has more than ", kMostParts, " parts");
    actions.insert(actions.end(), profile.actions.begin(), profile.actions.end());
    for (size_t i = profile.members.size(); i-- > 0;)
      pending.emplace_back(profile.members[i], depth + 1);
  }
  return actions;
}

struct TaskProfiles::Performer {
  using Method = Expected<void> (Performer::*)(const Action&) const;

  static Expected<Method> methodFor(const Action& action) {
    if (action.name == "JoinCgroup") return &Performer::joinCgroup;
    if (action.name == "SetAttribute") return &Performer::setAttribute;
    if (action.name == "SetTimerSlack") return &Performer::setTimerSlack;
    if (action.name == "WriteFile") return &Performer::writeFile;
    return fail("the action ", quote(action.name), " is not supported");
  }

  Expected<void> perform(const Action& action) const {
    const auto method = methodFor(action);
    RC_TRY(method);
    return (this->**method)(action);
  }

  Expected<void> joinCgroup(const Action& action) const {
    const Controller* controller = hierarchies.find(action["Controller"]);
    if (!controller) return notMounted(action["Controller"]);
    return writeExisting(cat(controller->path, '/', action["Path"], "/cgroup.procs"), "0");
  }

  Expected<void> setAttribute(const Action& action) const {
    const auto found = attributes.find(action["Name"]);
    if (found == attributes.end()) return fail("no attribute is named ", quote(action["Name"]));
    const Attribute& attribute = found->second;
    const Controller* controller = hierarchies.find(attribute.controller);
    if (!controller) return notMounted(attribute.controller);
    const auto group = ownGroup(attribute.controller, *controller);
    RC_TRY(group);
    const bool renamed = controller->version == 2 && !attribute.unifiedFile.empty();
    return writeExisting(cat(*group, '/', renamed ? attribute.unifiedFile : attribute.file),
                         action["Value"]);
  }

  Expected<void> setTimerSlack(const Action& action) const {
    const auto slack = parseUnsigned(action["Slack"]);
    if (slack && ::prctl(PR_SET_TIMERSLACK, *slack) == 0) return {};
    return fail("cannot set the timer slack to ", quote(action["Slack"]));
  }

  Expected<void> writeFile(const Action& action) const {
    const std::string value = replaced(replaced(action["Value"], "<pid>", cat(::getpid())), "<uid>",
                                       cat(static_cast<uint32_t>(user)));
    return writeExisting(action[action["ProcFilePath"].empty() ? "FilePath" : "ProcFilePath"],
                         value);
  }

  const StringMap<Attribute>& attributes;
  const Hierarchies& hierarchies;
  language::Id user;
};

Expected<void> TaskProfiles::checkSupport(const Action& action) {
  RC_TRY(Performer::methodFor(action));
  return {};
}

void TaskProfiles::apply(const std::string& name, language::Id user, const Hierarchies& hierarchies,
                         const Warn& warn) const {
  const auto actions = actionsOf(name);
  if (!attempt(actions, warn)) return;
  for (const Action& action : *actions) {
    const auto done = Performer{attributes_, hierarchies, user}.perform(action);
    if (!done && action["Optional"] != "true" && action["LogFailures"] != "false")
      warn(cat("task profile ", quote(name), ": ", done.error().message));
  }
}

}  // namespace rc::cgroups
