#include "engine/footprint.hpp"

#include <algorithm>

#include "instructions/reach.hpp"
#include "instructions/timers.hpp"

namespace hashigo {
namespace {

using namespace std::chrono_literals;
using Kind = Primitive::Kind;

/// To compare a gap this short costs less than to go round it.
constexpr Offset longest_gap = 128;
constexpr Offset calendar_size = 12;

Extent extent_of(const Area& area) {
  return {area.offset, static_cast<Offset>(area.numbers.count()) * size_of(area.type)};
}

std::vector<Extent> merged(std::vector<Extent> extents, Offset gap) {
  std::ranges::sort(extents, {}, &Extent::offset);
  std::vector<Extent> runs;
  for (const Extent extent : extents) {
    if (runs.empty() || extent.offset > runs.back().end() + gap) runs.push_back(extent);
    runs.back().size = std::max(runs.back().end(), extent.end()) - runs.back().offset;
  }
  return runs;
}

/// Both are in order, and do not overlap themselves.
std::vector<Extent> without(const std::vector<Extent>& extents, const std::vector<Extent>& holes) {
  std::vector<Extent> left;
  for (const Extent extent : extents) {
    Offset from = extent.offset;
    for (auto hole = std::ranges::upper_bound(holes, from, {}, &Extent::end);
         hole != holes.end() && hole->offset < extent.end(); ++hole) {
      if (hole->offset > from) left.push_back({from, hole->offset - from});
      from = hole->end();
    }
    if (from < extent.end()) left.push_back({from, extent.end() - from});
  }
  return left;
}

/// The runs are in order, and do not overlap each other.
bool overlaps_any(const std::vector<Extent>& runs, Extent extent) {
  const auto next = std::ranges::upper_bound(runs, extent.offset, {}, &Extent::end);
  return next != runs.end() && next->overlaps(extent);
}

int highest_value(const TimerPhase& state) {
  return state.has_limit ? state.limit : std::numeric_limits<std::int16_t>::max();
}

}  // namespace

class Footprint::Finder {
 public:
  Finder(Footprint& footprint, const Program& program, std::vector<Extent> watched)
      : footprint_(footprint), program_(program), model_(*program.model), read_(std::move(watched)) {}

  void find() {
    for (const Statement& statement : program_.statements) look_at(statement);
    for (const Reference& reference : program_.references) read_.push_back(reference.extent);
    for (const Task& task : program_.tasks) {
      if (task.trigger != nowhere) read_.push_back({task.trigger, 1});
      footprint_.reaches_board_ |= task.trigger != nowhere;
    }
    if (program_.variables && program_.variables->has_pointers())
      read_.push_back({nowhere + 8, static_cast<Offset>(program_.memory.size()) - nowhere - 8});
    read_ = merged(std::move(read_), 0);

    const Roles& roles = model_.roles;
    for (const auto& [relay, period] : clock_relays(roles)) {
      if (is_read_or_left_out({relay, 1})) footprint_.clocks_.push_back(period / 2);
    }
    footprint_.reads_calendar_ = is_read_or_left_out({roles.calendar, calendar_size});
    footprint_.reads_calendar_ |= is_read_or_left_out({roles.weekday, 2});
    find_timers();
    if (program_.variables) find_timer_blocks();

    std::vector<Extent> all = std::move(read_);
    all.insert(all.end(), own_.begin(), own_.end());
    all.insert(all.end(), {model_.inputs, model_.terminals, model_.outputs, model_.output_terminals});
    const auto first_own = static_cast<Offset>(model_.memory.size());
    all.push_back({first_own, static_cast<Offset>(program_.memory.size()) - first_own});
    for (const Device& device : model_.devices) {
      for (const Area& area : device.areas) {
        if (area.use == Area::Use::special) all.push_back(extent_of(area));
      }
    }
    left_out_.push_back({nowhere, 8});
    footprint_.left_out_ = merged(std::move(left_out_), 0);
    footprint_.extents_ = without(merged(std::move(all), longest_gap), footprint_.left_out_);
  }

 private:
  void look_at(const Statement& statement) {
    const Form& form = *statement.form;
    footprint_.reaches_board_ |= form.behaviour != nullptr && form.primitive.kind == Kind::none;
    for (std::size_t i = 0; i < statement.operands.size(); ++i)
      look_at(statement, form.parameters[i], statement.operands[i]);
    if (statement.operands.empty()) look_at_arguments(statement);
    if (form.reaches == nullptr) return;
    own_.push_back(model_.hardware.flash);
    for (const Reach& reach : reaches_of(form, model_, statement.operands))
      read_.push_back(extent_of(*reach.first.area));
  }

  void look_at(const Statement& statement, const Parameter& parameter, const Operand& operand) {
    const Address& address = operand.address;
    if (operand.index) read_.push_back({operand.index->source.offset(), 4});
    if (operand.variable) read_.push_back({operand.argument, std::max<Offset>(operand.variable->room, 1)});
    if (address.device == nullptr) return;
    if (parameter.by_number && (operand.kind & (kinds::timer | kinds::any_counter)) != 0)
      return look_at_coil(statement, operand);
    const bool is_exact = !operand.index && parameter.count > 0 && parameter.count_from < 0;
    const Offset each = std::max({size_of(parameter.type), size_of(address.type()), operand.group_bits});
    read_.push_back(is_exact ? Extent{address.offset(), each * static_cast<Offset>(parameter.count)}
                             : extent_of(*address.area));
  }

  void look_at_coil(const Statement& statement, const Operand& operand) {
    const Range numbers =
        operand.index ? operand.address.area->numbers : Range{operand.address.number, operand.address.number};
    const Kind kind = statement.form->primitive.kind;
    for (auto number = static_cast<std::size_t>(numbers.first);
         number <= static_cast<std::size_t>(numbers.last); ++number) {
      if (operand.kind != kinds::timer) {
        const CounterSpec& spec = model_.counters[number];
        own_.insert(own_.end(),
                    {{spec.contact, 1}, {spec.coil, 1}, {spec.reset, 1}, {spec.value, spec.wide ? 4U : 2U}});
        continue;
      }
      Timer& timer = timers_[number];
      const Operand& preset = statement.operands.back();
      // A register may hold another preset where the coil stands than it does between scans.
      if ((kind == Kind::timer || kind == Kind::stopping_timer) && preset.kind == kinds::decimal &&
          !preset.index) {
        timer.presets.push_back(static_cast<int>(preset.value));
      } else if (!statement.form->clears) {
        timer.is_read = true;
      }
    }
  }

  /// Which of them are places is not known, so all count as that.
  void look_at_arguments(const Statement& statement) {
    for (const Offset argument : statement.arguments) {
      if (argument >= model_.memory.size() && argument < program_.memory.size())
        read_.push_back({argument, 1});
    }
    if (statement.form->moves == nullptr) return;
    for (const auto& [extent, is_based] :
         statement.form->moves(program_.memory, statement.arguments.data())) {
      if (!is_based) read_.push_back(extent);
      // A base leads within an array, or else to an instance that is not known.
      reads_any_block_ |= is_based && extent.offset < model_.memory.size();
    }
  }

  bool is_read_or_left_out(Extent extent) {
    if (extent.offset == nowhere) return false;
    const bool is_read = overlaps_any(read_, extent);
    if (!is_read) left_out_.push_back(extent);
    return is_read;
  }

  void find_timers() {
    left_out_.insert(left_out_.end(), {{model_.next_timer_tick, sizeof(Duration)}});
    for (auto& [number, timer] : timers_) {
      const TimerSpec& spec = model_.timers[number];
      timer.spec = &spec;
      timer.is_read |= is_read_or_left_out({spec.value, 2});
      own_.insert(own_.end(), {{spec.contact, 1}, {spec.coil, 1}, {spec.reset, 1}});
      left_out_.push_back({spec.phase, sizeof(TimerPhase)});
      footprint_.timers_.push_back(std::move(timer));
    }
  }

  /// A timer block has its elapsed time after the moment at which it started.
  void find_timer_blocks() {
    Extent elapsed;
    program_.variables->for_each_leaf([&](const Leaf& leaf) {
      if (leaf.name.ends_with(".ET")) elapsed = leaf.extent();
      if (!leaf.is_hidden || !leaf.name.ends_with(timer_start_pin)) return;
      const bool is_in_array = leaf.name.find('[') != std::string::npos;
      const bool is_read = is_in_array || reads_any_block_ || is_read_or_left_out(elapsed);
      (is_read ? footprint_.has_read_blocks_ : footprint_.has_unread_blocks_) = true;
    });
  }

  Footprint& footprint_;
  const Program& program_;
  const Model& model_;
  /// What operands name; and what instructions keep for themselves.
  std::vector<Extent> read_;
  std::vector<Extent> own_;
  std::vector<Extent> left_out_;
  std::map<std::size_t, Timer> timers_;
  bool reads_any_block_ = false;
};

Footprint::Footprint(const Program& program, std::vector<Extent> watched) {
  Finder(*this, program, std::move(watched)).find();
  std::size_t size = 0;
  for (const Extent extent : extents_) size += extent.size;
  bytes_.resize(size);
  courses_.resize(timers_.size());
}

bool Footprint::leaves_out(Extent extent) const { return overlaps_any(left_out_, extent); }

Footprint::Course Footprint::course_of(const Timer& timer, const Memory& memory) {
  const auto state = memory.get<TimerPhase>(timer.spec->phase);
  const int value = memory.get<std::int16_t>(timer.spec->value);
  if (state.running == 0) return {state.phase, value, state.limit};
  if (value >= highest_value(state)) return {state.phase % timer.spec->base, value, state.limit, true};
  return {state.phase - value * timer.spec->base, 0, state.limit, true};
}

Duration Footprint::next_change(const Timer& timer, const Memory& memory) {
  const auto state = memory.get<TimerPhase>(timer.spec->phase);
  const int value = memory.get<std::int16_t>(timer.spec->value);
  if (state.running == 0 || value >= highest_value(state)) return never;
  int next = timer.is_read ? value + 1 : highest_value(state);
  for (const int preset : timer.presets) next = preset > value ? std::min(next, preset) : next;
  return state.phase + (next - value) * timer.spec->base;
}

Horizon Footprint::horizon(const Plc& plc) const {
  const PlcState& state = plc.state();
  Horizon horizon{.events = plc.quiet_until()};
  for (const Timer& timer : timers_)
    horizon.scans = std::min(horizon.scans, next_change(timer, state.memory));
  for (const Duration half : clocks_)
    horizon.scans = std::min(horizon.scans, (state.last_scan / half + 1) * half);
  if (reads_calendar_) horizon.scans = std::min(horizon.scans, state.calendar.next_second(state.last_scan));
  // An elapsed time that is read changes in every scan, unless scans are shorter than its unit.
  const bool may_tick_unseen = has_read_blocks_ && state.wake != never && plc.scan_time() < 1ms;
  horizon.scans = std::min(horizon.scans, may_tick_unseen ? state.now : state.wake);
  if (!scans_in_round(plc.program(), plc.scan_time()))
    horizon.events = std::min(horizon.events, state.next_tick);
  // A block that is no longer called keeps the time that it last showed.
  if (has_unread_blocks_) horizon.events = horizon.first();
  return horizon;
}

void Footprint::take(const Plc& plc) {
  const Memory& memory = plc.state().memory;
  std::uint8_t* kept = bytes_.data();
  for (const Extent extent : extents_) kept = std::copy_n(memory.at(extent.offset), extent.size, kept);
  for (std::size_t i = 0; i < timers_.size(); ++i) courses_[i] = course_of(timers_[i], memory);
  if (reaches_board_) board_ = plc.state().board;
}

bool Footprint::is_unchanged(const Plc& plc) const {
  const Memory& memory = plc.state().memory;
  const std::uint8_t* kept = bytes_.data();
  for (const Extent extent : extents_) {
    if (std::memcmp(std::exchange(kept, kept + extent.size), memory.at(extent.offset), extent.size) != 0)
      return false;
  }
  for (std::size_t i = 0; i < timers_.size(); ++i) {
    if (courses_[i] != course_of(timers_[i], memory)) return false;
  }
  return !reaches_board_ || board_ == plc.state().board;
}

}  // namespace hashigo
