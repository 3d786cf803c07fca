#include <boost/program_options.hpp>
#include <iostream>

#include "experiments/runner/runner.hpp"
#include "experiments/runner/text.hpp"

namespace zturbo::experiments {
namespace {

namespace po = boost::program_options;

enum Status { done = 0, incomplete = 1, bad_usage = 2, failed = 3, stopped = 143 };

po::typed_value<std::string>* text(const char* placeholder, const std::string& initial) {
  return po::value<std::string>()->value_name(placeholder)->default_value(initial);
}

po::options_description all_options() {
  po::options_description options("Options", 100);
  auto add = options.add_options();
  add("help,h", "this text");
  add("results", text("DIR", "build/results"), "the folder of the records");
  add("quick", "small runs, to try things out");
  add("seed", text("S", "1"), "the seed of all matrices and geometries");
  add("repetitions", text("N", "1"), "time each case at least N times");
  add("restart", "replace a record instead of resuming it");
  add("shard", text("I/N", ""), "measure every Nth row from row I, into DIR/shards");
  add("merge", "join the shards instead of measuring");
  for (const auto& [name, experiment] : registered_experiments()) {
    if (experiment.options.empty()) continue;
    po::options_description own("Options of " + name, 100);
    for (const Option& option : experiment.options) {
      own.add_options()(option.name.c_str(), text("X", option.initial), option.help.c_str());
    }
    options.add(own);
  }
  return options;
}

void print_help(std::ostream& stream) {
  stream << "Usage: zturbo-experiments EXPERIMENT... [options]\n\n";
  for (const auto& [name, experiment] : registered_experiments()) {
    stream << formatted("  %-10s%s\n", name.c_str(), experiment.summary.c_str());
  }
  stream << '\n' << all_options();
}

po::variables_map parse(int argc, char** argv) {
  po::options_description options = all_options();
  options.add_options()("experiment", po::value<std::vector<std::string>>());
  po::positional_options_description names;
  names.add("experiment", -1);
  po::variables_map given;
  po::store(po::command_line_parser(argc, argv).options(options).positional(names).run(), given);
  return given;
}

Settings settings_from(const po::variables_map& given) {
  Settings settings;
  settings.quick = given.count("quick") != 0;
  settings.seed = parse_count(given["seed"].as<std::string>(), "--seed");
  settings.repetitions = parse_count(given["repetitions"].as<std::string>(), "--repetitions");
  for (const auto& [name, experiment] : registered_experiments()) {
    for (const Option& option : experiment.options) {
      settings.options[option.name] = given[option.name].as<std::string>();
    }
  }
  return settings;
}

Status execute(const po::variables_map& given) {
  if (given.count("help") != 0 || given.count("experiment") == 0) {
    print_help(given.count("help") != 0 ? std::cout : std::cerr);
    return given.count("help") != 0 ? done : bad_usage;
  }
  const auto& names = given["experiment"].as<std::vector<std::string>>();
  for (const std::string& name : names) {
    if (!registered_experiments().contains(name)) {
      throw std::invalid_argument("there is no experiment \"" + name + "\"; --help lists them");
    }
  }
  const Settings settings = settings_from(given);
  const auto& shard = given["shard"].as<std::string>();
  const Destination to{ResultsFolder(given["results"].as<std::string>()),
                       shard.empty() ? std::nullopt : std::optional(Shard::parse(shard)),
                       given.count("restart") != 0};
  Status status = done;
  for (const std::string& name : names) {
    try {
      const std::size_t wrong = given.count("merge") != 0
                                    ? merge(name, to)
                                    : run(registered_experiments().at(name), settings, to);
      if (wrong == 0) continue;
      std::cerr << name << ": " << wrong << " rows FAILED verification\n";
      status = failed;
    } catch (const ShardsIncomplete& faults) {
      std::cerr << faults.what() << '\n';
      status = std::max(status, incomplete);
    }
  }
  return status;
}

Status complain(const std::exception& error, Status status) {
  std::cerr << "zturbo-experiments: " << error.what() << '\n';
  return status;
}

}  // namespace
}  // namespace zturbo::experiments

int main(int argc, char** argv) {
  using namespace zturbo::experiments;
  try {
    return execute(parse(argc, argv));
  } catch (const Stopped& error) {
    return complain(error, stopped);
  } catch (const std::logic_error& error) {
    return complain(error, bad_usage);
  } catch (const std::exception& error) {
    return complain(error, failed);
  }
}
