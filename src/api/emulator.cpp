// These are all that the shared library shows.
#pragma GCC visibility push(default)
#include "hashigo/emulator.hpp"
#pragma GCC visibility pop

#include "devices/model_file.hpp"
#include "language/files/listing.hpp"
#include "plant/fast_forward.hpp"
#include "plant/project.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

template <class Action>
auto with_public_errors(Action action) {
  try {
    return action();
  } catch (const Problem& problem) {
    throw Error(problem.what());
  } catch (const FileError& error) {
    throw Error(error.what());
  }
}

Plant load(const std::vector<SourcePtr>& sources, const EmulatorOptions& options) {
  if (options.scan_time) check_scan_time(*options.scan_time);
  Loaded loaded = load_plant(sources, {.model = options.model.empty() ? nullptr : load_model(options.model),
                                       .scan_time = options.scan_time});
  if (!loaded.plant) throw Error(loaded.diagnostics.render());
  return std::move(*loaded.plant);
}

}  // namespace

struct Emulator::Parts {
  explicit Parts(Plant loaded) : plant(std::move(loaded)) {}
  Plant plant;
  FastForward fast_forward{plant, {}};
};

Emulator Emulator::from_file(const std::string& path, const EmulatorOptions& options) {
  return with_public_errors(
      [&] { return Emulator(std::make_unique<Parts>(load(files::read_program_files({path}), options))); });
}

Emulator Emulator::from_text(std::string_view program, const EmulatorOptions& options) {
  return with_public_errors([&] {
    return Emulator(std::make_unique<Parts>(
        load({std::make_shared<const Source>(options.is_structured_text ? "program.st" : "program", program)},
             options)));
  });
}

Emulator::Emulator(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Emulator::Emulator(Emulator&& other) noexcept = default;
Emulator& Emulator::operator=(Emulator&& other) noexcept = default;
Emulator::~Emulator() = default;

void Emulator::scan() { parts_->plant.run_until(parts_->plant.next_scan() + parts_->plant.scan_time()); }

void Emulator::run_for(std::chrono::nanoseconds time) {
  if (time > end_of_time - now()) throw Error("a PLC can run for at most 100 years");
  const Duration end = now() + time;
  parts_->fast_forward.scan_until(end, [] { return false; });
  parts_->plant.run_until(end);
}

std::chrono::nanoseconds Emulator::now() const { return parts_->plant.now(); }

double Emulator::read(std::string_view name) const {
  const Plant& plant = parts_->plant;
  return with_public_errors([&] { return as_real(plant.read(plant.resolve(name))); });
}

void Emulator::write(std::string_view name, double value) {
  with_public_errors([&] {
    const PlantValue target = parts_->plant.resolve(name);
    target.require_writable();
    parts_->plant.write({target, target.fit(value)});
  });
}

std::string Emulator::read_text(std::string_view name) const {
  return with_public_errors([&] {
    const PlantValue value = parts_->plant.resolve(name);
    return value.format(parts_->plant.read(value));
  });
}

void Emulator::write_text(std::string_view name, std::string_view value) {
  with_public_errors([&] {
    const PlantValue target = parts_->plant.resolve(name);
    target.require_writable();
    parts_->plant.write({target, target.parse(value)});
  });
}

void Emulator::warm_reset() { parts_->plant.operate(&Plc::warm_reset); }

void Emulator::cold_reset() { parts_->plant.operate(&Plc::cold_reset); }

void Emulator::origin_reset() { parts_->plant.operate(&Plc::origin_reset); }

void Emulator::stop() { parts_->plant.operate(&Plc::stop); }

void Emulator::start() { parts_->plant.operate(&Plc::start); }

void Emulator::power_cycle() { parts_->plant.operate(&Plc::power_cycle); }

std::string Emulator::fault() const {
  for (const Station& station : parts_->plant.stations()) {
    if (const auto fault = station.plc.fault()) return fault->render();
  }
  return "";
}

}  // namespace hashigo
