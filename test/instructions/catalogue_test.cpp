#include <algorithm>
#include <map>
#include <set>

#include "instructions/block.hpp"
#include "instructions/instruction_set.hpp"
#include "scenario/playback.hpp"
#include "scenario/test_runner.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {
namespace {

/// Every form of an instruction, in each variant, and every block and function, until a test has run it.
class Unrun {
 public:
  Unrun() {
    for (const Family& family : catalogue()) {
      for (const Instruction& one : family.instructions) {
        for (const Form& form : one.forms)
          add(form, form.mnemonic,
              fmt::format("form {} of {} {}", &form - one.forms.data() + 1, one.title(), one.variant));
      }
    }
    for (const Block& block : block_catalogue()) add(block.form, block.type.name, "a block");
    for (const std::string& name : library_names()) {
      for (const Block& block : library_named(name)->blocks) add(block.form, block.type.name, name);
      for (const Function& function : library_named(name)->functions)
        add(function.block.form, function.block.type.name, name);
    }
  }

  /// To save time, it runs only a test that has something new.
  void try_test(const Test& test) {
    if (test.commands.empty() || test.commands.front().rest.starts_with("refused") || !may_name_any(test))
      return;
    Coverage coverage;
    Loaded loaded = load_test(test, {.coverage = &coverage, .engine = Engine::interpreter});
    if (!loaded.plant || std::ranges::none_of(loaded.plant->stations(), [&](const Station& one) {
          return holds_any(one.plc.program());
        }))
      return;
    try {
      play(*loaded.plant, test.commands, {},
           {[](std::size_t, std::string_view) -> ProgramPtr { throw Problem("enough"); }, [](std::size_t) {},
            [] { return std::vector<Diagnostic>{}; }});
    } catch (const FileError&) {
      // Whether it passes is for the tests of the scenarios to say. What it has run so far counts.
    }
    for (const Station& station : loaded.plant->stations()) cross_off(station.plc);
  }

  std::string list() const {
    std::set<std::string> lines;
    for (const auto& [form, entry] : forms_)
      lines.insert(fmt::format("{} ({})", entry.word, trim(entry.origin)));
    return joined({lines.begin(), lines.end()}, "\n");
  }

 private:
  struct Entry {
    /// As a program spells it.
    std::string word;
    std::string origin;
  };

  void add(const Form& form, std::string_view word, std::string origin) {
    forms_[&form] = {upper(word), std::move(origin)};
    words_.insert(upper(word));
  }

  bool may_name_any(const Test& test) const {
    const auto names_one = [&](const ScenarioLine& line) {
      const std::string text = upper(line.rest);
      return std::ranges::any_of(split(text, " \t(),;:"),
                                 [&](std::string_view word) { return words_.contains(word); });
    };
    return !test.settings.inline_program || std::ranges::any_of(*test.settings.inline_program, names_one);
  }

  bool holds_any(const Program& program) const {
    return std::ranges::any_of(program.statements,
                               [&](const Statement& one) { return forms_.contains(one.form); });
  }

  /// An output must have had power, and a contact must have been closed. What the compiler has written for a
  /// line goes by that line.
  void cross_off(const Plc& plc) {
    const auto& statements = plc.program().statements;
    bool has_run = false;
    for (StatementIndex index = 0; index < statements.size(); ++index) {
      const Statement& statement = statements[index];
      const Role role = statement.form->role;
      const bool has_probe = statement.is_generated
                                 ? statement.starts_statement
                                 : role == Role::contact || (is_output(role) && !statement.starts_rung);
      if (has_probe) has_run = *plc.state().memory.at(plc.code().probes.offset + 2 * index + 1) != 0;
      const auto found = forms_.find(statement.form);
      if (found == forms_.end() || !(has_run || (!has_probe && !statement.is_generated))) continue;
      words_.erase(words_.find(found->second.word));
      forms_.erase(found);
    }
  }

  std::map<const Form*, Entry> forms_;
  std::multiset<std::string, std::less<>> words_;
};

}  // namespace

TEST_CASE("every form and variant of every instruction, and every block and function, runs in a scenario") {
  std::set<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(HASHIGO_SOURCE_DIR "/test/scenarios")) {
    if (entry.path().extension() == ".scenario") files.insert(entry.path());
  }
  Unrun unrun;
  for (const auto& file : files) {
    for (const Test& one : read_scenario(read_source(file.string()))) unrun.try_test(one);
  }
  CHECK_SILENT(unrun.list());
}

TEST_CASE("instructions take the steps that the Kewei manual gives") {
  const std::vector<std::pair<const char*, int>> outputs{{"OUT Y0", 1},
                                                         {"OUT S0", 2},
                                                         {"OUT M8140", 2},
                                                         {"OUT T0 K1", 3},
                                                         {"OUT C0 K1", 3},
                                                         {"OUT C200 K1", 5},
                                                         {"SET M0", 1},
                                                         {"SET S0", 2},
                                                         {"RST T0", 2},
                                                         {"RST D0", 3},
                                                         {"PLS M0", 1},
                                                         {"MOV K1 D0", 5},
                                                         {"DMOVP K1 D0", 9},
                                                         {"CMP K1 K2 M0", 7},
                                                         {"DZCP K1 K2 K3 M0", 17},
                                                         {"INC D0", 3},
                                                         {"DINC D0", 5},
                                                         {"DROR D0 K1", 9},
                                                         {"SFTL X0 M0 K4 K1", 9},
                                                         {"DEZCP K1 K2 K3 M0", 17},
                                                         {"DEBCD D0 D2", 9},
                                                         {"DEDIV K1 K2 D0", 13},
                                                         {"INT D0 D2", 5},
                                                         {"ZRST M0 M1", 5}};
  for (const auto& [output, steps] : outputs) {
    INFO(output);
    CHECK(plc_of(std::string("LD X0 / ") + output + " / END").program().steps == steps + 2);
  }
}

}  // namespace hashigo::test
