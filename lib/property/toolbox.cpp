#include "property/toolbox.h"

#include <algorithm>

#include "property/protocol.h"
#include "support/files.h"

namespace rc::property {
namespace {

using Arguments = std::span<const std::string>;

/// Android's getprop returns -1 from main.
constexpr int kGetpropFailure = 255;

constexpr std::string_view kGetpropUsage = R"(usage: getprop [-TZ] [NAME [DEFAULT]]

Prints a property, or DEFAULT if it is empty or unset. Without NAME, lists them all.

-T	print declared types in place of values
-Z	print SELinux contexts in place of values
)";

int complain(std::string_view program, std::string_view message, int status = EXIT_FAILURE) {
  static_cast<void>(writeAll(STDERR_FILENO, cat(program, ": ", message, '\n')));
  return status;
}

int print(std::string_view program, std::string_view text, int status = EXIT_SUCCESS) {
  const auto written = writeAll(STDOUT_FILENO, text);
  return written ? status : complain(program, written.error().message);
}

struct Query {
  enum class Field { Value, Type, Context };
  Field field = Field::Value;
  bool help = false;
  std::vector<std::string> operands;
};

/// As with getopt_long, options may follow operands and be joined or abbreviated.
Expected<Query> parseQuery(Arguments arguments) {
  Query query;
  bool optionsEnded = false;
  for (const std::string& word : arguments) {
    if (optionsEnded || word.size() < 2 || word.front() != '-') {
      query.operands.push_back(word);
    } else if (word == "--") {
      optionsEnded = true;
    } else if (std::string_view("--help").starts_with(word)) {
      return Query{.help = true};
    } else if (word.find_first_not_of("TZ", 1) != std::string::npos) {
      return fail("unknown option ", quote(word));
    } else if (word.size() > 2 || query.field != Query::Field::Value) {
      return fail("give only one of -T and -Z");
    } else {
      query.field = word == "-T" ? Query::Field::Type : Query::Field::Context;
    }
  }
  if (query.operands.size() > 2) return fail("expected at most a name and a default");
  return query;
}

std::string answer(const Client& client, const Query& query) {
  const auto shown = [&](const Setting& setting) {
    if (query.field == Query::Field::Value) return setting.value;
    const Label label = client.lookup(setting.name).value();
    return std::string(query.field == Query::Field::Type ? label.type : label.context);
  };
  if (!query.operands.empty()) {
    Setting setting{query.operands[0], client.get(query.operands[0]).value_or("")};
    if (setting.value.empty() && query.operands.size() == 2) setting.value = query.operands[1];
    return shown(setting) + '\n';
  }
  std::string text;
  for (const Setting& setting : client.list().value_or(std::vector<Setting>())) {
    text += cat('[', setting.name, "]: [", shown(setting), "]\n");
  }
  return text;
}

/// In the order in which they start.
std::vector<std::string> frameworkServices(const Client& client) {
  std::vector<std::string> services{"netd", "surfaceflinger", "audioserver", "zygote"};
  const auto zygote = client.get("ro.zygote");
  if (zygote != "zygote32" && zygote != "zygote64") services.emplace_back("zygote_secondary");
  return services;
}

int control(const Client& client, std::string_view verb, Arguments arguments) {
  if (::getuid() != 0) return complain(verb, "must be root");
  if (arguments.size() == 1 && arguments[0] == "--help") {
    return print(verb, cat("usage: ", verb, " [SERVICE...]\n\nAsks init to ", verb,
                           " each SERVICE, or else netd, surfaceflinger, audioserver and the "
                           "zygotes.\n"));
  }
  std::vector<std::string> services(arguments.begin(), arguments.end());
  if (services.empty()) {
    services = frameworkServices(client);
    if (verb == "stop") std::ranges::reverse(services);
  }
  for (const std::string& service : services) {
    const auto status = client.request(cat("ctl.", verb), service);
    if (status && *status == Status::Success) continue;
    return complain(verb, cat("cannot ", verb, " service ", quote(service), ": ",
                              status ? describe(*status) : status.error().message));
  }
  return EXIT_SUCCESS;
}

}  // namespace

int runGetprop(const Client& client, Arguments arguments) {
  const auto query = parseQuery(arguments);
  if (!query) {
    return complain("getprop", query.error().message + "; see getprop --help", kGetpropFailure);
  }
  if (query->help) return print("getprop", kGetpropUsage);
  if (const auto opened = client.open(); !opened) {
    complain("getprop", opened.error().message);
    // To bionic every property is then unset, and scripts count on getting their default.
    if (query->field != Query::Field::Value) return kGetpropFailure;
  }
  return print("getprop", answer(client, *query));
}

int runSetprop(const Client& client, Arguments arguments) {
  if (arguments.size() != 2) {
    return print("setprop", "usage: setprop NAME VALUE\n\nAsks init to set a property.\n",
                 EXIT_FAILURE);
  }
  const auto set = client.set(arguments[0], arguments[1]);
  return set ? EXIT_SUCCESS : complain("setprop", set.error().message);
}

int runStart(const Client& client, Arguments arguments) {
  return control(client, "start", arguments);
}

int runStop(const Client& client, Arguments arguments) {
  return control(client, "stop", arguments);
}

int getpropMain(Arguments arguments) { return runGetprop(Client(), arguments); }
int setpropMain(Arguments arguments) { return runSetprop(Client(), arguments); }
int startMain(Arguments arguments) { return runStart(Client(), arguments); }
int stopMain(Arguments arguments) { return runStop(Client(), arguments); }

}  // namespace rc::property
