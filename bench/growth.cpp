#include "growth.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <vector>

#include "measure.hpp"
#include "text/output_file.hpp"
#include "text/spelling.hpp"
#include "workload.hpp"

namespace hashigo::bench {
namespace {

constexpr int factor = 10;
constexpr double linear_enough = 15;
constexpr int rounds = 5;

// Each input is written piece by piece, so that this process stays smaller than those that it measures.

/// Hands `write` the lines of that many instructions, in whole rungs.
void for_each_line(int count, std::string Workload::*language,
                   const std::function<void(std::string_view)>& write) {
  constexpr int piece = 1000;
  const std::string text = make_workload(std::min(count, piece), 20, false).*language;
  for (int done = 0; done < count; done += piece) {
    for (const std::string_view line : split(text, "\n")) {
      if (line != "END") write(line);
    }
  }
}

void write_plain_list(OutputFile& file, int instructions) {
  file.write("; model: leadshine-sc2\n");
  for_each_line(instructions, &Workload::list,
                [&](std::string_view line) { file.write(fmt::format("{}\n", line)); });
  file.write("END\n");
}

void write_export(OutputFile& file, int instructions) {
  file.write("model: leadshine-sc2\nPLC Information:\tFXCPU FX3U\nStep\tStatement\tInstruction\tDevice\n");
  int step = 0;
  for_each_line(instructions, &Workload::list, [&](std::string_view line) {
    const auto words = split(line, " ");
    file.write(fmt::format("{}\t\t{}\t{}\n", step++, words[0], words.size() > 1 ? words[1] : ""));
    for (std::size_t i = 2; i < words.size(); ++i) file.write(fmt::format("\t\t\t{}\n", words[i]));
  });
  file.write(fmt::format("{}\t\tEND\t\n", step));
}

void write_structured_text(OutputFile& file, int instructions) {
  file.write("// model: leadshine-sc2\n");
  for_each_line(instructions, &Workload::st,
                [&](std::string_view line) { file.write(fmt::format("{}\n", line)); });
}

/// Each rung holds its own coil on, and is stopped by that of the next.
void write_diagram(OutputFile& file, int rungs) {
  file.write(R"(<project><types><pous><pou name="Main" pouType="program"><interface><localVars>)");
  for (int i = 0; i <= rungs; ++i)
    file.write(fmt::format("<variable name='v{}' address='%MX{}.{}'><type><BOOL/></type></variable>\n", i,
                           i / 8, i % 8));
  file.write("</localVars></interface><body><LD><leftPowerRail localId='0'/>\n");
  for (int i = 0; i < rungs; ++i) {
    const auto add = [&](std::string_view kind, int number, int variable,
                         std::initializer_list<int> sources) {
      std::string wires;
      for (const int source : sources)
        wires += fmt::format("<connection refLocalId='{}'/>", source == 0 ? 0 : 4 * i + source);
      file.write(
          fmt::format("<{0} localId='{1}'><position x='{2}' "
                      "y='{3}'/><connectionPointIn>{4}</connectionPointIn><variable>v{5}</variable></{0}>\n",
                      kind, 4 * i + number, 80 * number, 60 * i, wires, variable));
    };
    add("contact", 1, rungs, {0});
    add("contact", 2, i, {0});
    add("contact", 3, i + 1, {1, 2});
    add("coil", 4, i, {3});
  }
  file.write("</LD></body></pou></pous></types></project>\n");
}

/// Each has a program of its own, and is wired to the next.
void write_plant(OutputFile& file, const std::string& folder, int plcs) {
  const std::string list = make_workload(500, 20).list;
  file.write(R"({"plcs": {)");
  for (int i = 0; i < plcs; ++i) {
    write_file(fmt::format("{}/{}.il", folder, i), list);
    file.write(fmt::format(R"({0}"p{1}": {{"program": "{1}.il"}})", i == 0 ? "" : ",\n", i));
  }
  file.write(R"(}, "wires": [)");
  for (int i = 0; i < plcs; ++i)
    file.write(fmt::format(R"({}["p{}/Y0", "p{}/X0"])", i == 0 ? "" : ",\n", i, (i + 1) % plcs));
  file.write("]}\n");
}

void write_tests(OutputFile& file, int tests) {
  constexpr int checks = 20;
  for (int i = 0; i < tests; ++i) {
    file.write(fmt::format("test sum {0}\n| LD M8000\n| ADD D0 K{0} D1\n| END\n", i));
    for (int value = 0; value < checks; ++value)
      file.write(fmt::format("set D0={}\nrun 1 scan\nexpect D1={}\n", value, i + value));
  }
}

/// Each of `lines` is given once for each register, which takes the place of its {0}. They are words of
/// buffer memory, since fewer than those would fit in the memory that reading the model has just freed.
auto register_test(std::vector<std::string_view> lines) {
  return [lines = std::move(lines)](OutputFile& file, int registers) {
    file.write("model mitsubishi-fx3u\ntest many registers\n| LDI T0\n| OUT T0 K1\n| END\n");
    for (int i = 0; i < registers; ++i) {
      for (const std::string_view line : lines)
        file.write(fmt::format(fmt::runtime(line), fmt::format("U{}\\G{}", i % 8, i / 8)) + '\n');
    }
  };
}

/// The change puts a member in front of each structure. Each has a pointer to itself, which must follow it.
void write_online_change(OutputFile& file, const std::string& folder, int kilobytes) {
  constexpr int structures_in_kilobyte = 125;
  for (const bool is_changed : {false, true}) {
    const std::string name = fmt::format("tanks-{}-{}.st", kilobytes, is_changed ? "after" : "before");
    write_file(
        fmt::format("{}/{}", folder, name),
        fmt::format("TYPE Tank : STRUCT {0} Level, Limit : INT; Own : POINTER TO Tank; END_STRUCT END_TYPE\n"
                    "VAR_GLOBAL Tanks : ARRAY[1..{1}] OF Tank; Next : DINT := 1; END_VAR\n"
                    "PROGRAM MAIN VAR i : INT; END_VAR FOR i := 1 TO 1000 DO IF Next <= {1} THEN\n"
                    "Tanks[Next].Own := ADR(Tanks[Next]); Next := Next + 1; END_IF; END_FOR; END_PROGRAM\n",
                    is_changed ? "Id : INT;" : "", kilobytes * structures_in_kilobyte));
    file.write(is_changed ? fmt::format("run 2s\nset Tanks[1].Limit=9\nonline-change {}\n", name)
                          : fmt::format("model xinje-xs\ntest an online change\nprogram {}\n", name));
  }
  file.write("expect Tanks[1].Limit=9 Tanks[1].Own!=0\n");
}

struct Command {
  std::string_view title;
  std::vector<std::string> words;
};

struct Input {
  std::string_view title;
  std::string_view extension;
  int usual_size = 0;
  std::function<void(OutputFile&, int)> write;
  std::vector<Command> commands;
};

/// The least of several runs, which is the one that the machine has disturbed least.
Finished cost_of(const std::string& hashigo, const Command& command, const std::string& path) {
  std::vector<std::string> words{hashigo};
  words.insert(words.end(), command.words.begin(), command.words.end());
  words.push_back(path);
  Finished least = run_program(words, Warnings::hidden);
  for (int round = 1; round < rounds; ++round) {
    const Finished next = run_program(words, Warnings::hidden);
    least.processor_seconds = std::min(least.processor_seconds, next.processor_seconds);
    least.peak_megabytes = std::min(least.peak_megabytes, next.peak_megabytes);
  }
  return least;
}

/// An input of size 1 shows what it costs to start.
void compare_sizes(const std::string& hashigo, const std::string& folder, const Input& input) {
  std::vector<std::string> paths;
  for (const int size : {1, input.usual_size, factor * input.usual_size}) {
    OutputFile file(paths.emplace_back(fmt::format("{}/size-{}.{}", folder, size, input.extension)));
    input.write(file, size);
    file.close();
  }
  fmt::print(" {}: {} and {}\n", input.title, input.usual_size, factor * input.usual_size);
  for (const Command& command : input.commands) {
    std::array<Finished, 3> costs;
    std::ranges::transform(paths, costs.begin(),
                           [&](const std::string& path) { return cost_of(hashigo, command, path); });
    const auto compare = [&](std::string_view what, double Finished::*figure, double scale,
                             std::string_view unit) {
      const double usual = scale * (costs[1].*figure - costs[0].*figure);
      const double large = scale * (costs[2].*figure - costs[0].*figure);
      report(fmt::format("{}, {} ({:.1f} {} against {:.1f})", command.title, what, large, unit, usual),
             large / usual, "times", linear_enough);
    };
    compare("time", &Finished::processor_seconds, 1000, "ms");
    compare("memory", &Finished::peak_megabytes, 1, "MB");
  }
}

}  // namespace

void growth(const std::string& hashigo, const std::string& folder) {
  const std::string own = folder + "/growth";
  std::filesystem::create_directories(own);
  const Command loading{"loading", {"sim", "--for", "1ms"}};
  const Command review{"check", {"check"}};
  const Command drawing{"drawing", {"convert", "--to", "svg"}};
  const Command testing{"running", {"test"}};
  const std::vector<Input> inputs{
      {"Instructions in a list", "il", program_size, write_plain_list, {loading, review, drawing}},
      {"Instructions in a GX CSV", "csv", program_size, write_export, {loading, review, drawing}},
      {"Instructions' worth of ST", "st", program_size, write_structured_text, {loading, review, drawing}},
      {"Rungs in PLCopen XML", "xml", program_size / 4, write_diagram, {loading, review, drawing}},
      {"PLCs in a project",
       "json",
       100,
       [&](OutputFile& file, int plcs) { write_plant(file, own, plcs); },
       {loading, review}},
      {"Tests in a scenario file", "scenario", 1000, write_tests, {testing}},
      {"Registers that a test waits for",
       "scenario",
       20000,
       register_test({"run until {0}=0 T0=1 within 1s", "run 1 scan"}),
       {testing}},
      {"Registers that a test expects to hold",
       "scenario",
       20000,
       register_test({"set {0}=1", "expect {0}=1 for 100ms"}),
       {testing}},
      {"Kilobytes of structures in an online change",
       "scenario",
       800,
       [&](OutputFile& file, int kilobytes) { write_online_change(file, own, kilobytes); },
       {testing}},
  };
  for (const Input& input : inputs) compare_sizes(hashigo, own, input);
}

}  // namespace hashigo::bench
