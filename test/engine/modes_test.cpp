// Neither the engine nor skipping may change a result. The interpreter, executing every scan, is the peer.

#include <fmt/core.h>

#include <fstream>

#include "devices/model_file.hpp"
#include "engine/native/gate_plan.hpp"
#include "engine/native/native_code.hpp"
#include "engine/random_programs.hpp"
#include "plant/fast_forward.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "support/runner.hpp"

namespace hashigo::test {
namespace {

using namespace std::chrono_literals;

/// Returns how many scans were left out.
std::int64_t require_same_in_all_modes(const std::string& text, const char* file, const char* model,
                                       Dice& dice, bool is_calm) {
  INFO(text);
  const LoadResult loaded = load_program({std::make_shared<const Source>(file, text)}, load_model(model));
  INFO(loaded.diagnostics.render());
  REQUIRE(loaded.program);
  const Duration scan_time = dice.below(4) == 0 ? 700us : dice.below(2) == 0 ? 3ms : 1ms;
  const bool has_images = loaded.program->model->has_images();
  std::deque<Runner> runners;
  // Code with hooks leaves packed bits where they are.
  if (has_images) runners.emplace_back(loaded.program, CodeOptions{.has_hooks = true}, false, scan_time);
  for (const Engine engine : {Engine::interpreter, Engine::automatic}) {
    for (const bool skips : {false, true})
      runners.emplace_back(loaded.program, CodeOptions{.engine = engine}, skips, scan_time);
  }
  REQUIRE((runners.back().plant.plc().code().native != nullptr) == NativeCode::can_run_here());
  for (int round = 0; round < 10; ++round) {
    const std::string input = fmt::format("{}={}", has_images ? "%IB0" : "K2X0", dice.below(256));
    const Duration time = (1 + dice.below(is_calm ? 200 : 10)) * scan_time;
    for (Runner& runner : runners) {
      runner.plant.set(input);
      runner.run_for(time);
      INFO("round " << round << ", mode " << std::ranges::count_if(runners, [&](const Runner& one) {
             return one.plant.now() == runner.plant.now();
           }));
      const std::string difference = first_difference(runners.front().plant.plc(), runner.plant.plc());
      INFO(difference);
      REQUIRE(difference.empty());
    }
  }
  return runners.back().fast_forward.scans_left_out();
}

std::int64_t scans_done(std::string_view list, Duration time, const char* model = "kewei-lp2") {
  Runner runner(load_text(list, model).program, {}, true);
  runner.run_for(time);
  return time / default_scan_time - runner.fast_forward.scans_left_out();
}

}  // namespace

TEST_CASE("random lists leave the same memory on both engines, with and without skipping") {
  std::int64_t left_out = 0;
  const std::array models{"kewei-lp2", "mitsubishi-fx2n", "mitsubishi-fx3u"};
  for (unsigned seed = 0; seed < 3 * seeds(); ++seed) {
    Dice dice(seed);
    const unsigned model = seed / 2 % models.size();
    const bool is_calm = seed % 2 == 1;
    left_out += require_same_in_all_modes(random_list(dice, static_cast<Controller>(model), is_calm),
                                          "random.il", models.at(model), dice, is_calm);
  }
  CHECK(left_out > 5000);
}

TEST_CASE("random Structured Text leaves the same memory on both engines, with and without skipping") {
  std::int64_t left_out = 0;
  for (unsigned seed = 0; seed < 2 * seeds(); ++seed) {
    Dice dice(seed);
    left_out += require_same_in_all_modes(random_text(dice, seed % 2 == 1), "random.st", "leadshine-sc2",
                                          dice, seed % 2 == 1);
  }
  CHECK(left_out > 5000);
}

TEST_CASE("random Structured Text on packed bits leaves the same memory however they are reached") {
  const auto replace = [](std::string& text, std::string_view old, std::string_view fresh) {
    if (const auto at = text.find(old); at != std::string::npos) text.replace(at, old.size(), fresh);
  };
  for (unsigned seed = 0; seed < seeds() / 2; ++seed) {
    Dice dice(seed);
    std::string text = random_text(dice, false);
    replace(text, "Flag0, Flag1, Flag2 : BOOL;",
            "Flag0 AT %QX0.1 : BOOL; Flag1 AT %QX1.7 : BOOL; Y0 AT %QX0.0 : BOOL; "
            "X0 AT %IX0.0 : BOOL; X1 AT %IX0.1 : BOOL; X2 AT %IX0.7 : BOOL;");
    replace(text, "ADR(Flag0)", "ADR(USINT_1)");
    if (seed % 2 == 1)
      replace(text, " USINT_1, USINT_2 : USINT;", " USINT_1 AT %QB1 : USINT; USINT_2 : USINT;");
    if (seed % 3 == 1) replace(text, "\nINT_0 : INT := 101;", "\nINT_0 AT %QW4 : INT;");
    require_same_in_all_modes(text, "random.st", "delta-as500e", dice, false);
  }
}

TEST_CASE("the plan of every gate gives its truth table") {
  using Kind = native::GateStep::Kind;
  native::GatePlanner planner;
  // All sixteen rows at once. Every 7th table, and so every shape of gate many times over.
  for (unsigned table = 0; table <= 0xFFFF; table += 7) {
    std::array<unsigned, 3> accumulators{};
    for (const auto [kind, number, input] :
         planner.plan(static_cast<std::uint16_t>(table), static_cast<std::uint8_t>(table % 6)).steps) {
      const std::array operands{
          0xAAAAU, 0xCCCCU, 0xF0F0U, 0xFF00U, input == 4 ? accumulators.at(number + 1U) : 0U, 0xFFFFU};
      const unsigned operand = operands.at(input);
      unsigned& own = accumulators.at(number);
      own = kind == Kind::zero     ? 0
            : kind <= Kind::load   ? operand
            : kind == Kind::both   ? own & operand
            : kind == Kind::either ? own | operand
                                   : own ^ operand;
    }
    if (accumulators[0] != table) FAIL(table);
  }
  SUCCEED();
}

TEST_CASE("a wait costs a few scans for each thing that the program can see") {
  CHECK(scans_done("LD X0 / OUT Y0 / END", 1h) < 10);
  CHECK(scans_done("LDI T200 / OUT T200 K6000 / END", 1h) < 60L * 10);
  CHECK(scans_done("LDI T256 / OUT T256 K30000 / END", 1h, "mitsubishi-fx3u") < 120L * 10);
  CHECK(scans_done("LD M8013 / OUT Y0 / END", 1min) < 120L * 5);
  CHECK(scans_done("LDI M0 / TON Wait(PT := T#1M) / OUT M0 / END", 1h, "leadshine-sc2") < 60L * 10);
  CHECK(scans_done("LD M8000 / INC D0 / END", 1s) == 1000);
}

TEST_CASE("no memory is writable and executable at once") {
  const Plc plc = plc_of("LD X0 / OUT Y0 / END");
  CHECK((plc.code().native != nullptr) == NativeCode::can_run_here());
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) CHECK_FALSE(contains(line, " rwx"));
}

}  // namespace hashigo::test
