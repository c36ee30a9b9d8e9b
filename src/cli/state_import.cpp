// hashigo state --import.

#include <filesystem>
#include <unordered_map>

#include "cli/loading.hpp"
#include "cli/state_csv.hpp"
#include "devices/model_file.hpp"
#include "host/state_file.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

bool is_of_devices(const LatchedArea& area) {
  return area.name.shown.ends_with('#') || area.name.shown.ends_with('@');
}

bool is_bit_group(std::string_view name) {
  return upper(name).starts_with('K') && name.find_first_of(decimal_digits) == 1;
}

/// What the file holds, and with that each place that the model has and the file lacks.
Latches with_places_of(const ModelPtr& model, Latches stored) {
  Latches latches = latches_of(Plc(load_program({std::make_shared<const Source>("", "END")}, model).program));
  const auto is_own = [](const LatchedArea& area) { return area.is_variable || area.is_unused; };
  const auto of_model = std::ranges::stable_partition(stored, is_own).begin();
  const Latches shared(of_model, stored.end());
  stored.erase(of_model, stored.end());
  // A project may have latched more devices than the model does.
  for (LatchedArea& area : copy_latches(shared, latches, pair_areas(shared, latches)))
    latches.push_back(std::move(area));
  const auto used = std::ranges::stable_partition(stored, &LatchedArea::is_unused).begin();
  latches.insert(latches.end(), used, stored.end());
  latches.insert(latches.begin(), stored.begin(), used);
  return latches;
}

/// Applies rows to the latched values of one model.
class Importer {
 public:
  Importer(ModelPtr model, const Latches& stored)
      : model_(std::move(model)), scratch_(model_->memory), latches_(with_places_of(model_, stored)) {
    for_each_stored_value(latches_, [&](const std::string& name, std::size_t area, int index) {
      places_[lower(name)] = {area, index};
    });
    for (std::size_t position = 0; position < latches_.size(); ++position) {
      LatchedArea listed = latches_[position];
      names_.emplace(lower(listed.name.shown), listed.name);
      // A global may go by the name of its list, as it may everywhere else.
      listed.name.shown = listed.name.listed;
      for (int i = 0; !listed.name.shown.empty() && !listed.is_unused && i < listed.count(); ++i)
        places_.try_emplace(lower(listed.name_of(i)), Place{position, i});
    }
  }

  /// Throws Problem.
  void set(const StateRow& row) {
    std::string_view name = row.name;
    const std::string_view bare = name.substr(0, name.rfind(':'));
    const auto type = bare.size() < name.size() ? type_named(name.substr(bare.size() + 1)) : std::nullopt;
    const Place* known = find(bare);
    const bool is_variable = known != nullptr
                                 ? !is_of_devices(latches_[known->area])
                                 : name.starts_with(unused_prefix) || !model_->looks_like_device(bare);
    if (type && model_->has_iec && is_variable) name = bare;
    if (find(name) == nullptr && ((type && name == bare) || name.starts_with(edge_name_prefix)))
      add_variable(name, type.value_or(Type::bit), row.written_value.size() + row.with_rest.size());
    const Place* place = find(name);
    if (place == nullptr && model_->has_iec && !name.starts_with('%') &&
        !model_->looks_like_device(name.substr(0, name.find_first_of(".[:"))) && !is_bit_group(name))
      throw Problem("the state file has no variable called {0}: to add one, give its type too, as in {0}:i32",
                    name);
    if (place == nullptr || (is_of_devices(latches_[place->area]) && !name.starts_with(unused_prefix)))
      return set_devices(ValueRef::resolve(*model_, name), row);
    LatchedArea& area = latches_[place->area];
    ValueRef like = area.value(0);
    like.name = name;
    area.set(place->index, row.value_for(like));
  }

  Latches take() && {
    std::ranges::stable_partition(latches_, &LatchedArea::is_unused);
    return std::move(latches_);
  }

 private:
  struct Place {
    std::size_t area = 0;
    int index = 0;
  };

  const Place* find(std::string_view name) const {
    const auto found = places_.find(lower(name));
    return found == places_.end() ? nullptr : &found->second;
  }

  /// It may be a part of a device, or several of them.
  void set_devices(const ValueRef& target, const StateRow& row) {
    const Number value = row.value_for(target);
    std::vector<std::pair<Address, Place>> devices;
    for (Offset at = target.offset; at < target.extent().end();) {
      const Address device = devices.empty() ? target.address : model_->address_at(at).value_or(Address{});
      if (device.device == nullptr || (find(device.name()) == nullptr && !add_device(device)))
        throw Problem("{} is not latched on {}, so a state file cannot hold it", target.name, model_->name);
      devices.emplace_back(device, *find(device.name()));
      at = device.offset() + size_of(device.type());
    }
    for (const auto& [device, place] : devices)
      std::copy_n(latches_[place.area].at(place.index), size_of(device.type()), scratch_.at(device.offset()));
    target.write(*model_, scratch_, value);
    for (const auto& [device, place] : devices)
      std::copy_n(scratch_.at(device.offset()), size_of(device.type()), latches_[place.area].at(place.index));
  }

  /// False unless a project can make it latched.
  bool add_device(const Address& device) {
    if (!model_->editable_latches.contains(device.device->name) || device.area->use != Area::Use::general)
      return false;
    add(device.name(),
        {{device.device->name + (device.device->radix == 8 ? '@' : '#')}, device.number, {device.type()}});
    return true;
  }

  /// Or an edge.
  void add_variable(std::string_view whole_name, Type type, std::size_t length) {
    std::string_view name = whole_name;
    while (name.starts_with(unused_prefix)) name.remove_prefix(unused_prefix.size());
    const auto bracket = name.ends_with(']') ? name.rfind('[') : std::string_view::npos;
    const auto index = bracket == std::string_view::npos
                           ? std::nullopt
                           : parse_integer(name.substr(bracket + 1, name.size() - bracket - 2));
    const std::string area = index ? std::string(name.substr(0, bracket)) + "[#]" : std::string(name);
    const auto width = static_cast<Offset>(size_of(type) * (is_text(type) ? length + 1 : 1));
    add(whole_name, {.name = names_.try_emplace(lower(area), VariableName{area}).first->second,
                     .first = static_cast<int>(index.value_or(0) % (1 << 30)),
                     .encoding = {type, width},
                     .is_variable = !name.starts_with(edge_name_prefix),
                     .is_unused = name != whole_name});
  }

  /// `area` has no value yet. The elements of an array, coming in their order, share one.
  void add(std::string_view name, LatchedArea area) {
    const LatchedArea& last = latches_.back();
    if (last.name != area.name || last.encoding != area.encoding || last.is_unused != area.is_unused ||
        last.first + last.count() != area.first)
      latches_.push_back(std::move(area));
    LatchedArea& own = latches_.back();
    places_[lower(name)] = {latches_.size() - 1, own.count()};
    own.data.resize(own.data.size() + own.encoding.width);
  }

  ModelPtr model_;
  Memory scratch_;
  Latches latches_;
  // Both are by names in lower case.
  std::unordered_map<std::string, Place> places_;
  std::unordered_map<std::string, VariableName> names_;
};

/// Throws Problem.
void check_version(const StateRow& row) {
  const auto version = parse_integer(row.value);
  if (version > state_csv_version)
    throw Problem("this file is of version {}, and this hashigo reads version {}: upgrade hashigo", *version,
                  state_csv_version);
  if (version != state_csv_version)
    throw Problem("'{}' is no version of this format: write {}", row.value, state_csv_version);
}

}  // namespace

int import_state(const Options& options) {
  const SourcePtr source = read_state_csv(options.import_from, chosen_encoding(options));
  Diagnostics diagnostics;
  std::vector<StateRow> rows = state_rows(source, diagnostics);
  const auto attempt = [&](const StateRow& row, auto action) {
    try {
      action();
    } catch (const Problem& problem) {
      diagnostics.error(row.place, problem.what());
    }
  };

  // A new file is made only once there is something to put in it.
  std::optional<StateFile> file;
  ModelPtr model = chosen_model(options);
  if (std::filesystem::exists(options.state))
    file.emplace(options.state, StateFile::Use::hold, model ? model->name : "");
  if (!model && file && !file->model().empty())
    model = for_option(options.state, [&] { return load_model(file->model()); });
  for (const StateRow& row : rows) {
    attempt(row, [&] {
      if (lower(row.name) == "version") check_version(row);
      if (lower(row.name) != "model" || !options.model.empty()) return;
      if (!model) model = load_model(row.value, source->name());
      if (lower(row.value) != lower(model->name))
        throw Problem(
            "these values are for another model than {}: to take them all the same, give --model {}",
            model->name, model->name);
    });
  }
  std::erase_if(
      rows, [](const StateRow& row) { return lower(row.name) == "version" || lower(row.name) == "model"; });
  if (!model) model = load_model(default_model);
  Importer importer(model, file ? file->latches() : Latches{});
  std::unordered_map<std::string, std::string_view> given;
  for (const StateRow& row : rows) {
    attempt(row, [&] { importer.set(row); });
    const auto earlier = given.try_emplace(lower(row.name), row.value).first;
    if (std::exchange(earlier->second, row.value) != row.value)
      diagnostics.warning(row.place,
                          fmt::format("{} has another value above, which this one replaces", row.name));
  }
  if (rows.empty() && !diagnostics.has_errors())
    diagnostics.error({source}, "there is no value in this file");
  if (diagnostics.has_errors()) {
    fmt::print(stderr, "{}nothing was imported\n", diagnostics.render());
    return bad_usage;
  }
  fmt::print(stderr, "{}", diagnostics.render());
  if (!file) file.emplace(options.state, StateFile::Use::hold, model->name);
  file->store(model->name, std::move(importer).take());
  fmt::print("{}: imported {}\n", options.state, counted(std::ssize(rows), "value"));
  return success;
}

}  // namespace hashigo::cli
