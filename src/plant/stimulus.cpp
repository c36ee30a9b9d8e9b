// The part of Plant that takes what is done to it from outside.

#include "plant/plant.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

Answer answer_from(Plc& plc, const Server& server, ByteView request, Manner manner) {
  plc.input_warnings().before_requests(plc.memory());
  Answer answer = server.serve(plc.memory(), request, manner);
  plc.input_warnings().after_requests(plc.memory());
  plc.obey(answer.remote);
  plc.hold_forces();
  return answer;
}

}  // namespace

void require_forceable(const PlantValue& value) {
  if (value.is_outside)
    throw Problem("{} is no value of the PLC, so it cannot be forced: set it", value.name);
}

Answer Plant::serve(std::size_t index, const std::shared_ptr<const Server>& server, ByteView request,
                    Manner manner) {
  if (witness_.pointer != nullptr) witness_.pointer->before_stimulus(index);
  Answer answer = answer_from(plc(index), *server, request, manner);
  if (witness_.pointer != nullptr && (answer.written.size > 0 || answer.remote != Remote::none)) {
    witness_.pointer->note(
        stimulus::Request{index, server, {request.begin(), request.end()}, answer.written, answer.remote});
  }
  return answer;
}

void Plant::become(const Plant& other) {
  // So that whoever is connected to one hears of it.
  operate(&Plc::power_cycle);
  Plant next = other;
  next.buses_.tap_like(buses_, stations_, next.stations_);
  for (std::size_t index = 0; index < stations_.size(); ++index)
    next.stations_[index].plc.remember_warnings_of(stations_[index].plc);
  next.lan_ = std::move(lan_);
  next.scheduled_ = std::move(scheduled_);
  next.observer_ = std::move(observer_);
  next.witness_ = std::move(witness_);
  *this = std::move(next);
  settle();
}

void Plant::apply(const Stimulus& change) {
  using namespace stimulus;
  if (witness_.pointer != nullptr && !std::holds_alternative<Wait>(change))
    witness_.pointer->before_stimulus({});
  std::visit(Overloaded{
                 [&](const Write& one) { write(one); },
                 [&](const stimulus::Force& one) {
                   require_forceable(one.target);
                   ValueRef own = one.target;
                   if (stations_.size() > 1) own.name.erase(0, own.name.find('/') + 1);
                   plc(one.target.station).force({std::move(own), one.value});
                 },
                 [&](const Release& one) { plc(one.station).release(one.name); },
                 [&](const Operation& one) { operate(one.action, one.station); },
                 [&](const Request& one) { answer_from(plc(one.station), *one.server, one.bytes, {}); },
                 [&](const Characters& one) { send(one.bus, one.bytes, one.read_only); },
                 [&](const Delivery& one) { plc(one.station).ports().ethernet.expect(one.packet); },
                 [&](const Stall& one) { skip_until(one.until); },
                 [&](const Wait& one) { run_until(one.until); },
                 [&](const Restart& one) { become(*one.plant); },
                 [&](const Reload& one) {
                   plc(one.station).reload(one.program);
                   if (one.finish) one.finish(plc(one.station));
                   // So that the observer finds its values again before anyone asks where they are.
                   settle();
                 },
             },
             change);
  if (witness_.pointer != nullptr) witness_.pointer->note(change);
}

}  // namespace hashigo
