#include "support/catch.hpp"
#include "support/fixtures.hpp"

namespace hashigo::test {
namespace {

using namespace std::chrono_literals;

/// A project whose PLC has `members` from line 2 on, and whose top has `top` on line 3.
Loaded load_project(const std::string& members, const std::string& top = "",
                    const Overrides& overrides = {}) {
  const ScratchFolder folder;
  folder.write("a.il", "LD X0\nINC D0\nEND");
  const std::string text = "{ \"plcs\": { \"main\": { \"program\": \"a.il\",\n" + members + " } }\n" +
                           (top.empty() ? "" : "," + top) + "}";
  return load_plant({read_source(folder.write("plant.json", text))}, overrides);
}

}  // namespace

TEST_CASE("a project sets up its PLC, and an option wins over it") {
  const std::string members =
      R"("model": "kewei-lp1", "scan_time": "5ms", "set": ["X0=1@7ms,D1=4", "X0=0@20ms"])";
  Loaded loaded = load_project(members, R"("clock": "2030-05-06 07:08")");
  REQUIRE(loaded.plant);
  Plant& plant = *loaded.plant;
  plant.run_until(1s);
  CHECK(plant.plc().model().name == "kewei-lp1");
  CHECK(plant.read(plant.resolve("MAIN/d0")) == Number{2});
  CHECK(get(plant.plc(), "D1") == 4);
  CHECK(get(plant.plc(), "D8018") == 2030);
  CHECK_SAYS(thrown_by([&] { plant.resolve("other/D0"); }), "this one is main");
  CHECK(load_project(members, "", {.scan_time = 2ms}).plant->plc().scan_time() == 2ms);
}

TEST_CASE("a mistake in a project refuses it, with its line and cause") {
  const std::string axis = R"("axes": {"a": {"kind": "stepper", "pulse": "Y0", )";
  const std::string encoder = R"("model": "leadshine-sc2", "axes": {"a": {"kind": "encoder", )";
  const std::string process = R"("modules": "EX1-4DA", "processes": {"p": {"time_constant": "1s", )";
  const std::vector<std::pair<std::string, const char*>> cases{
      {R"("scantime": "1ms")", "did you mean scan_time?"},
      {R"("scan_time": 1)", "must be text"},
      {R"("model": "kewei-lp9")", "there is no model called"},
      {R"("set": "X8=1")", "X8 does not exist"},
      {R"("modules": ["EX1-4AT"])", "did you mean EX1-4"},
      {R"("modules": ["EX1-08M", "EX1-08M", "EX1-08M", "EX1-08M", "EX1-08M", "EX1-08M", "EX1-08M"])",
       "at most 6 modules"},
      {R"("axes": {"a": {"kind": "virtual"}})", "is not emulated"},
      {R"("model": "leadshine-sc2", "axes": {"a": {"kind": "pulse", "pulse": "Y1"}})",
       "the first output of a pair"},
      {R"("model": "leadshine-sc2", "axes": {"a": {"kind": "pulse", "max_velocity": 3e5}})",
       "reach 200000 Hz"},
      {R"("model": "leadshine-sc2", "axes": {"a": {"kind": "virtual", "homing": {"method": 3}}})",
       "from 17 to 35"},
      {R"("model": "leadshine-sc2", "axes": {"a": {"kind": "virtual", "probe": {}}})", "a switch needs"},
      {R"("model": "leadshine-sc2", "cams": {"c": [[0, 0], [0, 1]]})", "the phases must rise"},
      {R"("axes": {"a.b": {"kind": "stepper"}})", "cannot be a name"},
      {axis + R"("direction": "X4"}})", "X4 is not an output"},
      {axis + R"("switches": {"X1": {}}}})", "a switch needs"},
      {axis + R"("switches": {"X1": {"from": 5, "to": 4}}}})", "from 5 to"},
      {axis + R"("switches": {"X1": {"to": 4}, "X001": {"to": 9}}}})", "X1 already has a wire or a switch"},
      {R"("axes": {"a": {"kind": "encoder", "input": "X0"}})", "kewei-lp2 has 0 counters"},
      {encoder + R"("input": "X1"}})", "the first of a pair"},
      {encoder + R"("input": "X10"}})", "one of X0-X7"},
      {encoder + R"("input": "1ms"}})", "a clock can be counted only"},
      {encoder + R"("input": "X0", "counter": 4}})", "from 0 to 3"},
      {encoder + R"("input": "X0", "limits": [1, 5]}})", "this comes to 1 pulses"},
      {encoder + R"("input": "X0", "period": 9, "limits": [0, 5]}})", "is rotary"},
      {encoder + R"("input": "X0"}, "A": {"kind": "encoder", "input": "X2"}})", "two axes or cams called A"},
      {encoder + R"("input": "X0"}}, "interrupts": {"INT_1": {"comparator": 1}})", "no axis has counter 1"},
      {R"("model": "leadshine-sc2", "interrupts": {"INT_1": {"input": "X4"}})", "only the first 4 inputs"},
      {process + R"("from": "X0", "to": "D0"}})", "a data register or an output"},
      {process + R"("from": "Y0", "to": "D7260"}})", "is an analogue output"},
      {R"("model": "kewei-lp2" }, "MAIN": {"program": "a.il")", "two PLCs called MAIN"},
      {R"("speed": 2 }, "second": {"program": "a.il", "speed": 3)", "is for the whole run"},
      {R"("com1": "bus:line")", "there is no bus called line"},
      {R"("model": "leadshine-sc2", "modules": ["SCU-1600"])", "there is no module called SCU-1600"},
      {R"("model": "leadshine-sc3u", "modules": ["SC-1600"])", "there is no module called SC-1600"},
      {R"("model": "leadshine-sc2", "modules": ["SC-A0400-IV"])", "say where its values go"},
      {R"("model": "leadshine-sc2", "modules": ["SC-1600", {"module": "SC-1600", "inputs": "X30"}])",
       "would have X30-X47, and SC-1600 has X20-X37"},
      {R"("model": "leadshine-sc2", "modules": [{"module": "SC-0016-N", "outputs": "Y10"}])",
       "the base unit has Y0-Y17"},
      {R"("modules": [{"module": "EX1-08M"}])", "write only its name"},
      {R"("rs232": "pty:a")", R"(has no port "rs232" for a program)"},
      {R"("model": "leadshine-sc2", "computer_link": "pty:a")", "has no computer link"},
      {R"("station": 255)", "from 0 to 254"},
      {R"("station": 0, "modbus_rtu": "pty:a")", "is for broadcasts"},
  };
  for (const auto& [members, cause] : cases) {
    const Loaded loaded = load_project(members);
    CHECK_FALSE(loaded.plant);
    CHECK_SAYS(loaded.diagnostics.render(), "plant.json:2:");
    CHECK_SAYS(loaded.diagnostics.render(), cause);
  }
  CHECK_SAYS(load_project(R"("set": [])", R"("version": 2)").diagnostics.render(),
             "plant.json:3:2: error: this file is of version 2");
  CHECK_SAYS(load_project(R"("set": [])", R"("wires": ["Y0", "X0"])").diagnostics.render(),
             "a wire is a list");
}

TEST_CASE("a copy of a plant goes on as the original does, whatever is on its bus") {
  Loaded loaded = load_plant({read_source(HASHIGO_SOURCE_DIR "/examples/pump-stations/project.json")});
  REQUIRE(loaded.plant);
  Plant& plant = *loaded.plant;
  plant.run_until(104ms);
  Plant copy = plant;
  plant.run_until(2s);
  for (Duration time = 105ms; time < 2s; time += 777us) copy.run_until(time);
  copy.run_until(2s);
  CHECK(get(plant.plc(0), "D7995") > 20);
  for (std::size_t station = 0; station < 3; ++station)
    CHECK(plant.plc(station).state() == copy.plc(station).state());
  CHECK_SAYS(thrown_by([&] { plant.resolve("D0"); }), "say whose D0 this is, as in control/D0");
  CHECK_SAYS(thrown_by([&] { plant.resolve("nort/D0"); }), "did you mean north?");
}

}  // namespace hashigo::test
