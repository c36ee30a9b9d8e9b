#include "beside_c.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <random>

#include "measure.hpp"
#include "text/problem.hpp"

namespace hashigo::bench {
namespace {

constexpr int scans_per_round = 2000;

/// Returns the seconds that it took.
double build_c(const Workload& workload, const std::string& stem) {
  std::filesystem::remove(stem + ".so");
  write_file(stem + ".c", workload.c);
  // Protected symbols are addressed directly, as they would be in an executable.
  return run_program(
             {"gcc", "-O2", "-shared", "-fPIC", "-fvisibility=protected", "-o", stem + ".so", stem + ".c"})
      .seconds;
}

/// The C twin of a workload, built and loaded.
class Compiled {
 public:
  Compiled(const Workload& workload, const std::string& stem) : library_(nullptr, dlclose) {
    const bool is_built = std::filesystem::exists(stem + ".so") && read_bytes(stem + ".c") == workload.c;
    if (!is_built) build_c(workload, stem);
    library_.reset(dlopen((stem + ".so").c_str(), RTLD_NOW));
    if (!library_) throw Problem("cannot load {}.so", stem);
  }

  template <class T>
  T* symbol(const char* name) const {
    return reinterpret_cast<T*>(dlsym(library_.get(), name));
  }

 private:
  std::unique_ptr<void, int (*)(void*)> library_;
};

/// Changes a few inputs before each scan, the same way for every side.
class Stimulus {
 public:
  void apply(std::uint8_t* inputs) {
    for (int i = 0; i < 4; ++i) inputs[random_() % workload_inputs] ^= 1U;
  }

 private:
  std::minstd_rand random_{7};
};

std::function<void()> scans_of(Plc& plc) {
  return [&plc, stimulus = Stimulus()]() mutable {
    for (int i = 0; i < scans_per_round; ++i) {
      stimulus.apply(plc.memory().at(plc.model().terminals.offset));
      plc.scan();
    }
  };
}

/// `other` gives the first device of that letter on the other side.
void require_same(const Plc& plc, const std::function<const void*(const char*)>& other) {
  for (const auto& [letter, bytes] : {std::pair<const char*, std::size_t>{"Y", workload_outputs},
                                      {"M", workload_relays},
                                      {"D", 2 * workload_registers}}) {
    if (std::memcmp(plc.state().memory.at(plc.model().address(letter, "0").offset()), other(letter), bytes) !=
        0)
      throw Problem("the two sides disagree on {}", letter);
  }
}

void scan_beside_c(std::string_view title, const Workload& workload, const std::string& stem,
                   double native_target, std::optional<double> interpreter_target = {}) {
  const bool is_text = workload.list.empty();
  Plc native =
      is_text ? plc_of(workload.st, "leadshine-sc2", "bench.st") : plc_of(workload.list, "kewei-lp2");
  Plc interpreted(generate_code(native.code().program, {.engine = Engine::interpreter}));
  const Compiled c(workload, stem);
  const auto in_c = [scan = c.symbol<void()>("scan"), inputs = c.symbol<std::uint8_t>("X"),
                     now_ms = c.symbol<long long>("now_ms"), stimulus = Stimulus()]() mutable {
    for (int i = 0; i < scans_per_round; ++i, ++*now_ms) {
      stimulus.apply(inputs);
      scan();
    }
  };
  const auto times = race({in_c, scans_of(native), scans_of(interpreted)});
  for (const Plc* plc : {&native, &interpreted})
    require_same(*plc, [&](const char* letter) { return c.symbol<void>(letter); });

  const double each = 1e9 / scans_per_round / workload.instructions;
  fmt::print("  {}: C takes {:.2f} ns for each {}\n", title, times[0] * each,
             is_text ? "element" : "instruction");
  report(fmt::format("  native ({:.2f} ns)", times[1] * each), times[1] / times[0], "times C", native_target);
  report(fmt::format("  interpreter ({:.2f} ns)", times[2] * each), times[2] / times[0], "times C",
         interpreter_target);
}

void one_text_beside_list(std::string_view title, const Workload& workload) {
  Plc text = plc_of(workload.st, "leadshine-sc2", "bench.st");
  Plc list = plc_of(workload.list, "leadshine-sc2");
  const auto times = race({scans_of(text), scans_of(list)});
  require_same(text, [&](const char* letter) {
    return list.state().memory.at(list.model().address(letter, "0").offset());
  });
  report(title, times[0] / times[1], "times", 1.5);
}

/// The workload's devices as variables. With `are_located`, its inputs and outputs lie on terminals.
std::string declarations_for(std::string_view model, bool are_located) {
  std::string text = "VAR_GLOBAL\n";
  for (const auto& [letter, area, count] :
       {std::tuple{'X', 'I', workload_inputs}, {'Y', 'Q', workload_outputs}}) {
    for (int i = 0; i < count; ++i) {
      const std::string name = fmt::format("{}{:o}", letter, i);
      const std::string place =
          model.starts_with("leadshine") ? name : fmt::format("%{}X{}.{}", area, i / 8, i % 8);
      text += fmt::format("{}{} : BOOL;\n", name, are_located ? " AT " + place : "");
    }
  }
  for (int i = 0; i < workload_relays; ++i) text += fmt::format("M{} : BOOL;\n", i);
  for (int i = 0; i < workload_registers; ++i) text += fmt::format("D{} : INT;\n", i);
  constexpr int edge_memories = 256;
  for (int i = 0; i < edge_memories; ++i) text += fmt::format("B{} : BOOL;\n", i);
  return text + "END_VAR\n";
}

void require_same_variables(Plant& one, Plant& other) {
  for (const auto& [letter, count] : {std::pair{'M', workload_relays}, {'D', workload_registers}}) {
    for (int i = 0; i < count; ++i) {
      const std::string name = fmt::format("{}{}", letter, i);
      if (one.read(one.resolve(name)) != other.read(other.resolve(name)))
        throw Problem("the two sides disagree on {}", name);
    }
  }
}

}  // namespace

void models_beside_leadshine() {
  const std::string logic = make_workload(program_size, 20, false).st;
  const std::array<std::string_view, 4> models{"leadshine-sc2", "xinje-xs", "wellinkio-ax3000",
                                               "delta-as500e"};
  for (const bool are_located : {false, true}) {
    std::deque<Plant> plants;
    std::vector<std::function<void()>> jobs;
    for (const std::string_view model : models) {
      plants.emplace_back(plc_of(declarations_for(model, are_located) + logic, model, "bench.st"));
      jobs.push_back(scans_of(plants.back().plc()));
    }
    const auto times = race(jobs, 45);
    for (Plant& plant : plants) require_same_variables(plants.front(), plant);
    for (std::size_t i = 1; i < models.size(); ++i)
      report(fmt::format("{}, {}", models[i], are_located ? "with 192 bits on terminals" : "on variables"),
             times[i] / times[0], "times", 1.1);
  }
}

void scans_beside_c(const std::string& folder) {
  scan_beside_c("mixed logic", make_workload(program_size, 20), folder + "/mixed", 0.8, 4);
  scan_beside_c("bit logic alone", make_workload(program_size, 0), folder + "/bits", 0.8, 4);
  scan_beside_c("timers, counters, steps and arithmetic", make_sequences(), folder + "/sequences", 1.5);
  scan_beside_c("an ST loop over an array", make_array_loop(), folder + "/loop", 1.5);
}

void text_beside_list() {
  one_text_beside_list("mixed logic", make_workload(program_size, 20, false));
  one_text_beside_list("bit logic alone", make_workload(program_size, 0));
  const std::string st = make_workload(55'000, 20, false).st;
  const auto times = race({[&] { plc_of(st, "leadshine-sc2", "bench.st"); }}, 5);
  report(fmt::format("loading {} lines", std::count(st.begin(), st.end(), '\n')), times[0] * 1000, "ms", 300);
}

void start_beside_c(const std::string& hashigo, const std::string& folder) {
  // No model has room for ten times the steps.
  const std::string roomy = folder + "/roomy.json";
  write_file(roomy, R"({"extends": "kewei-lp2", "limits": {"steps": 1000000}})");
  const Workload workload = make_workload(program_size, 20);
  write_file(folder + "/mixed.il", workload.list);
  double megabytes = 0;
  const auto start = [&](const std::string& file, const std::string& model) {
    return run_program({hashigo, "sim", folder + file, "--for", "1ms", "--model", model}).peak_megabytes;
  };
  const double seconds = race({[&] { megabytes = start("/mixed.il", "kewei-lp2"); }})[0];
  report(fmt::format("from start to the end of the first scan ({:.1f} ms)", seconds * 1000),
         500 * seconds / build_c(workload, folder + "/mixed"), "/500 of gcc", 1);
  report("peak resident memory", megabytes, "MB", 30);
  write_file(folder + "/tenfold.il", make_workload(10 * program_size, 20).list);
  const auto times = race({[&] { start("/mixed.il", roomy); }, [&] { start("/tenfold.il", roomy); }}, 5);
  report("the same for ten times the size", times[1] / times[0], "times", 11);
}

}  // namespace hashigo::bench
