#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <new>

#include "cli/commands.hpp"
#include "devices/model_file.hpp"
#include "host/process.hpp"
#include "plant/value_list.hpp"
#include "protocols/line_protocols.hpp"
#include "text/diagnostic.hpp"
#include "text/encoding.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

/// Refuses, by name, every value of an option but those that this version has.
CLI::Validator only(const std::vector<std::string>& values) {
  return {[values](std::string& value) {
            value = lower(value);
            if (std::find(values.begin(), values.end(), value) != values.end()) return std::string();
            return fmt::format("{} is not available: use {}", value, listed(values, "or"));
          },
          ""};
}

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const BuiltInModel& model : built_in_models()) names.emplace_back(model.name);
  return names;
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "hashigo " HASHIGO_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Examples:\n"
        "  hashigo new motor --model mitsubishi-fx3u        start a project\n"
        "  hashigo run motor.il                             run it, and serve Modbus TCP\n"
        "  hashigo sim motor.il --set X0=1 --for 10s --print Y0\n"
        "  hashigo test motor.scenario\n"
        "  hashigo map Y0 D100                              find Modbus addresses\n"
        "\n'hashigo COMMAND --help' gives a command's options.");
    add_new();
    add_run();
    add_sim();
    add_test();
    add_file_commands();
    add_reference_commands();
    add_state();
    add_tooling_commands();
  }

  int execute(int argc, char** argv) {
    try {
      // What follows it is a command line that is still being typed, so it is not for the parser.
      if (argc > 1 && argv[1] == std::string_view("--complete")) return complete({argv + 2, argv + argc});
      if (argc > 1) refuse_unknown_command(argv[1]);
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      const auto chosen = app_.get_subcommands();
      throw Problem("{}\nSee 'hashigo {}--help'.", error.what(),
                    chosen.empty() ? "" : chosen.front()->get_name() + " ");
    }
    for (const auto& [command, action] : commands_) {
      if (command->parsed()) return action(options_);
    }
    fmt::print(stderr, "{}", app_.help());
    return bad_usage;
  }

  std::vector<Command> describe() const {
    std::vector<Command> commands;
    for (const auto& [command, action] : commands_) {
      const std::string footer = command->get_footer();
      commands.push_back(
          {command->get_name(), command->get_description(), footer.substr(footer.find('\n') + 1)});
      for (const CLI::Option* option : command->get_options())
        commands.back().arguments.push_back(describe(*option));
    }
    return commands;
  }

 private:
  using Action = int (*)(const Options&);

  Argument describe(const CLI::Option& option) const {
    Argument argument{.help = option.get_description(), .is_required = option.get_required()};
    for (const std::string& name : option.get_snames()) argument.names.push_back("-" + name);
    for (const std::string& name : option.get_lnames()) argument.names.push_back("--" + name);
    if (argument.names.empty()) argument.names = {option.get_name()};
    // After a colon, CLI11 adds what its validators check.
    const std::string type = option.get_type_name();
    argument.placeholder = type.substr(0, type.find(':', type.find(']') + 1));
    if (const auto found = choices_.find(&option); found != choices_.end()) argument.choices = found->second;
    return argument;
  }

  CLI::App& add_plain_command(const std::string& name, const std::string& summary, Action action,
                              const std::string& examples) {
    CLI::App* command = app_.add_subcommand(name, summary);
    command->footer("Examples:\n" + examples);
    commands_.emplace_back(command, action);
    return *command;
  }

  CLI::App& add_command(const std::string& name, const std::string& summary, Action action,
                        const std::string& examples) {
    CLI::App& command = add_plain_command(name, summary, action, examples);
    add_name(command, "--model", options_.model, model_names(),
             "The controller: a name from 'hashigo models', or a model file");
    return command;
  }

  /// A shell suggests the `usual` names, but the command decides which it takes.
  CLI::Option* add_name(CLI::App& command, const std::string& name, std::string& value,
                        std::vector<std::string> usual, const std::string& help) {
    CLI::Option* option = command.add_option(name, value, help)->type_name("NAME");
    choices_[option] = std::move(usual);
    return option;
  }

  CLI::Option* add_choice(CLI::App& command, const std::string& name, std::string& value,
                          const std::vector<std::string>& choices, const std::string& help) {
    return add_name(command, name, value, choices, help)->transform(only(choices));
  }

  void add_encoding(CLI::App& command) {
    add_name(command, "--encoding", options_.encoding, {"utf-8", "gbk", "big5", "shift-jis"},
             "Of the files, if it is guessed wrongly: utf-8, gbk, big5, shift-jis");
  }

  void add_program(CLI::App& command) {
    add_encoding(command);
    command
        .add_option("PROGRAM", options_.arguments,
                    "Lists, Structured Text, PLCopen XML, GX Works CSV, .gxw or .wpg; or a project (.json)")
        ->required()
        ->type_name("FILE");
  }

  static CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                               const std::string& help) {
    const auto take = [&values](const std::vector<std::string>& lists) {
      for (const std::string& list : lists) {
        for (const std::string_view value : split_values(list, ",")) values.emplace_back(value);
      }
    };
    return command.add_option_function<std::vector<std::string>>(name, take, help)->allow_extra_args(false);
  }

  void add_plc_options(CLI::App& command) {
    add_program(command);
    command.add_option("--scan-time", options_.scan_time, "The scan period (default 1ms)")->type_name("TIME");
    add_list(command, "--set", options_.set, "Values at the start, or later: X0=1,D0=5,X1=1@2.5s")
        ->type_name("LIST");
    command
        .add_option("--clock", options_.clock, "What the calendar shows at the start: 2025-03-01T12:00:00")
        ->type_name("DATE");
    command.add_option("--state", options_.state, "Keep latched devices in this file")->type_name("FILE");
    add_trace(command);
    add_engine(command);
  }

  void add_lines(CLI::App& command) {
    for (const LineProtocol& protocol : line_protocols()) {
      command
          .add_option(option_for(protocol.key), options_.lines[std::string(protocol.key)],
                      fmt::format("Serve {} on a line", protocol.title))
          ->type_name("LINE");
    }
    command.add_option("--station", options_.station, "The station number on those lines (default 1)")
        ->type_name("N");
    command
        .add_option("--link-format", options_.link_format,
                    "The computer link's format: 1 (default), or 4 with CR LF")
        ->type_name("N");
    command.add_flag("--no-link-sum", options_.no_link_sum, "The computer link has no sum check");
    command
        .add_option("--com1", options_.com1, "Attach the PLC's own RS-485 port, which the program sets up")
        ->type_name("LINE");
    command.add_option("--com2", options_.com2, "The same for an FX3U's second channel")->type_name("LINE");
  }

  void add_trace(CLI::App& command) {
    command.add_option("--trace", options_.trace, "Record changes, as .vcd for GTKWave or as .csv")
        ->type_name("FILE");
    add_list(command, "--trace-values", options_.trace_values,
             "What to record (default: all that the program uses)")
        ->type_name("LIST");
  }

  void add_engine(CLI::App& command) {
    add_name(command, "--engine", options_.engine, {"auto", "interpreter", "native"},
             "auto, interpreter or native; results never depend on it");
  }

  void add_no_skip(CLI::App& command) {
    command.add_flag("--no-skip", options_.no_skip, "Execute every scan, even those known to change nothing");
  }

  void add_modbus_map(CLI::App& command) {
    add_name(command, "--modbus-map", options_.modbus_map, {"mode1", "mode2"},
             "On a model with several maps: mode1 (default) or mode2");
  }

  void add_new() {
    add_command("new", "Start a project, with a small program and its tests", new_project,
                "  hashigo new motor\n  hashigo new motor --model xinje-xs")
        .add_option("FOLDER", options_.arguments, "To be made, or an empty one")
        ->required()
        ->expected(1)
        ->type_name("");
  }

  void add_run() {
    CLI::App& command = add_command(
        "run", "Run against the wall clock, and serve the devices until Ctrl-C", run,
        "  hashigo run motor.il\n"
        "  hashigo run motor.il --model leadshine-sc2 --modbus-map mode2 --verbose\n"
        "  hashigo run motor.il --modbus-tcp 0.0.0.0:5020    for an HMI on another machine\n"
        "  hashigo run motor.il --modbus-rtu pty:plc.tty --state motor.state --reload\n"
        "\nA LINE is a device (/dev/ttyUSB0,9600,8N1), a new virtual port (pty:LINK), or tcp:[HOST:]PORT.");
    add_plc_options(command);
    command
        .add_option("--modbus-tcp", options_.modbus_tcp,
                    "Default 127.0.0.1:5020; port 0 picks a free one; or off")
        ->type_name("[HOST:]PORT");
    add_modbus_map(command);
    command.add_flag("--no-modbus-limits", options_.no_modbus_limits,
                     "Allow what Modbus does but the hardware does not: long requests, functions 22 and 23");
    command
        .add_option("--mc-tcp", options_.mc_tcp, "Serve the MC protocol, 1E and 3E, on a Mitsubishi model")
        ->type_name("[HOST:]PORT");
    command
        .add_option("--max-connections", options_.max_connections,
                    "Past it, the longest idle client goes (default 128)")
        ->type_name("N");
    add_lines(command);
    add_list(command, "--allow", options_.allow,
             "Accept connections only from these networks: 192.168.1.0/24")
        ->type_name("CIDR");
    command.add_flag("--read-only", options_.read_only, "Refuse every write from outside");
    command.add_flag("--reload", options_.reload,
                     "Take the program again when it changes, keeping memory and connections");
    command.add_option("--speed", options_.speed, "Run N times as fast as the wall clock")->type_name("N");
    command.add_flag("-v,--verbose", options_.verbose, "Log every request, by device name");
    command.add_option("--web", options_.web, "The ladder monitor (default 127.0.0.1:8020), or off")
        ->type_name("[HOST:]PORT");
    command
        .add_option("--web-token", options_.web_token,
                    "What a browser must give; beyond loopback, random by default")
        ->envname("HASHIGO_WEB_TOKEN")
        ->type_name("TEXT");
    command
        .add_option("--web-files", options_.web_files, "Serve the monitor's page from here, to work on it")
        ->check(CLI::ExistingDirectory)
        ->type_name("FOLDER");
  }

  void add_sim() {
    CLI::App& command =
        add_command("sim", "Run in simulated time, as fast as it can, and print values", sim,
                    "  hashigo sim motor.il --for 10s --set X0=1,X0=0@100ms --print Y0,TN0,D0:i32");
    add_plc_options(command);
    command.add_option("--for", options_.duration, "How long, in PLC time: us, ms, s, min or h")
        ->required()
        ->type_name("TIME");
    add_list(command, "--print", options_.print, "Values to print at the end: Y0,D0:i32")->type_name("LIST");
    add_no_skip(command);
  }

  void add_test() {
    CLI::App& command =
        add_command("test", "Run scenarios", test,
                    "  hashigo test motor.scenario\n  hashigo test examples --junit results.xml");
    command
        .add_option("FILE_OR_FOLDER", options_.arguments,
                    "Scenarios, or folders to search for .scenario files")
        ->required()
        ->type_name("PATH");
    add_encoding(command);
    command.add_option("--junit", options_.junit, "Also write the results as JUnit XML")->type_name("FILE");
    command.add_flag("--coverage", options_.coverage,
                     "List the rungs, contacts and steps that no test exercised");
    command.add_option("--lcov", options_.lcov, "Write that coverage as LCOV")->type_name("FILE");
    add_trace(command);
    add_engine(command);
    add_no_skip(command);
    command.add_option("-j,--jobs", options_.jobs, "How many tests run at once (default: one for each core)")
        ->check(CLI::Range(1, 1024))
        ->type_name("N");
    command.add_option("--shard", options_.shard, "Run only every Nth test, from the Kth on: 2/4")
        ->type_name("K/N");
  }

  void add_file_commands() {
    CLI::App& checking =
        add_command("check", "Report every error and warning, without running", check,
                    "  hashigo check motor.il\n  hashigo check motor.il --model kewei-lp1 --format json\n"
                    "  hashigo check motor.il --ignore double-coil,never-driven:M100-M199\n"
                    "  hashigo check motor.il --model mitsubishi-fx3u --target kewei-lp2");
    add_program(checking);
    add_choice(checking, "--format", options_.format, {"text", "json"}, "text, or json for editors");

    add_list(checking, "--ignore", options_.ignore,
             "Silence warnings by name, perhaps for some devices: never-driven:M0-M9")
        ->type_name("LIST");
    add_name(checking, "--target", options_.target, model_names(),
             "Also list what would not load, or would differ, on this model");

    CLI::App& listing =
        add_command("xref", "List where each device is read and written, and which are free", xref,
                    "  hashigo xref motor.il\n  hashigo xref motor.il Y0 D100-D199 T\n"
                    "  hashigo xref motor.il --format csv > uses.csv\n"
                    "  hashigo xref project.json filler/D0    one PLC of a project");
    listing
        .add_option("PROGRAM", options_.arguments,
                    "A program's files or a project; then any devices, ranges or letters")
        ->required()
        ->type_name("FILE");
    add_encoding(listing);
    add_choice(listing, "--format", options_.format, {"text", "csv", "json"}, "text, csv or json");

    CLI::App& converting = add_command(
        "convert", "Print a program as a plain list", convert,
        "  hashigo convert machine.gxw > machine.il\n  hashigo convert motor.il --to csv > MAIN.csv\n"
        "  hashigo convert project.json filler/ --to svg > filler.svg    one PLC of a project");
    add_program(converting);
    add_choice(converting, "--to", options_.convert_to, {"list", "il", "csv", "comments", "svg"},
               "list; svg for a ladder drawing; or for GX Works, csv or comments");
  }

  void add_reference_commands() {
    CLI::App& describing = add_command(
        "models", "List the controllers, or one's devices, latches and instructions", models,
        "  hashigo models\n  hashigo models kewei-lp2\n  hashigo models my-plc.json    checks the file too");
    choices_[describing.add_option("NAME", options_.arguments, "A model's name, or a model file")
                 ->expected(0, 1)
                 ->type_name("")] = model_names();
    add_command("instructions", "Print the instruction reference, as Markdown", instructions,
                "  hashigo instructions\n  hashigo instructions --model kewei-lp1");

    CLI::App& mapping = add_command("map", "Print Modbus addresses", map,
                                    "  hashigo map\n  hashigo map Y0 X0 D100:i32 TN0\n"
                                    "  hashigo map D0-D99 M --format csv > tags.csv\n"
                                    "  hashigo map project.json filler/    one PLC of a project");
    mapping
        .add_option("DEVICE", options_.arguments,
                    "Devices, ranges such as D0-D9, or letters; all if none. Or a program, for its variables "
                    "or comments")
        ->type_name("");
    add_encoding(mapping);
    add_modbus_map(mapping);
    add_choice(mapping, "--format", options_.format, {"text", "csv"}, "text, or csv for an HMI's tag import");
  }

  void add_state() {
    CLI::App& command =
        add_command("state", "Show, export or import a file of latched memory", state,
                    "  hashigo state motor.state\n  hashigo state motor.state --export values.csv\n"
                    "  hashigo state motor.state --import values.csv");
    command.add_option("FILE", options_.state, "A file that --state has written")->required()->type_name("");
    CLI::Option* format = add_choice(command, "--format", options_.format, {"text", "csv"},
                                     "text, or csv to export to the output");
    CLI::Option* exporting = command.add_option("--export", options_.export_to, "Write every value as CSV")
                                 ->type_name("FILE")
                                 ->excludes(format);
    CLI::Option* importing = command
                                 .add_option("--import", options_.import_from,
                                             "Set the values that a CSV file names; the rest stay")
                                 ->type_name("FILE")
                                 ->excludes(format, exporting);
    command
        .add_flag("--clear-unused", options_.clear_unused,
                  "Remove the values for which the last program had no place")
        ->excludes(format, exporting, importing);
    add_encoding(command);
  }

  void add_tooling_commands() {
    CLI::App& command = add_plain_command("schema", "Print a JSON Schema, for an editor", schema,
                                          "  hashigo schema project > project.schema.json");
    add_choice(command, "KIND", options_.schema, {"project", "model"}, "project or model")
        ->required()
        ->type_name("");
    add_plain_command("manual", "Print the manual page, in roff", manual, "  hashigo manual | man -l -");
  }

  void refuse_unknown_command(const std::string& word) const {
    std::vector<std::string> names;
    names.reserve(commands_.size());
    for (const auto& [command, action] : commands_) names.push_back(command->get_name());
    if (word.starts_with('-') || std::find(names.begin(), names.end(), word) != names.end()) return;
    throw Problem("'{}' is not a command: {}", word, suggest(word, names));
  }

  CLI::App app_{"hashigo emulates programmable controllers: their programs, devices and Modbus addresses.",
                "hashigo"};
  Options options_;
  std::vector<std::pair<CLI::App*, Action>> commands_;
  std::map<const CLI::Option*, std::vector<std::string>> choices_;
};

}  // namespace

std::vector<Command> describe_commands() { return CommandLine().describe(); }

int run_command_line(int argc, char** argv) {
  prepare_descriptors();
  try {
    const int status = CommandLine().execute(argc, argv);
    if (std::fflush(stdout) != 0) throw Problem("cannot write the output");
    return status;
  } catch (const FileError& error) {
    fmt::print(stderr, "{}\n", error.what());
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "hashigo: error: there is not enough memory for this input\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "hashigo: error: {}\n", printable(error.what()));
  }
  return bad_usage;
}

}  // namespace hashigo::cli
