#include "simulate/drawn_parameters.hpp"

#include <numeric>
#include <stdexcept>

#include "simulate/simulator.hpp"

namespace netspread {
namespace {

class DrawingRunner final : public Runner {
 public:
  DrawingRunner(const Plan& plan, const EngineInfo& engine, const DrawOrder& order)
      : plan_(plan), order_(order) {
    Plan own = plan;
    own.draws = nullptr;
    own.set_problem(plan.draws->bound_at(order.of_run(0)));  // which also joins its layers again
    simulator_.load(std::move(own), &engine);
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    simulator_.set_problem(plan_.draws->bound_at(order_.of_run(batch.first)));
    // Small blocks of lanes would share a stream.
    simulator_.set_seed(Random(plan_.seed, "drawn parameters", batch.first).next());
    simulator_.prepare(control).runner()->run(batch, tally, outcomes, control);
  }

 private:
  const Plan& plan_;
  const DrawOrder& order_;
  Simulator simulator_;
};

class DrawingEngine final : public Engine {
 public:
  DrawingEngine(const Plan& plan, const EngineInfo& engine)
      : plan_(plan), engine_(engine), order_(plan) {}

  std::uint32_t batch_size() const override { return order_.block_size(); }
  std::unique_ptr<Runs> runs() const override {
    throw std::logic_error("runs with drawn parameters can't be paused");
  }

  std::unique_ptr<Runner> runner() const override {
    return std::make_unique<DrawingRunner>(plan_, engine_, order_);
  }

 private:
  const Plan& plan_;
  const EngineInfo& engine_;
  DrawOrder order_;
};

}  // namespace

DrawOrder::DrawOrder(const Plan& plan)
    : draws_(*plan.draws),
      block_size_(std::clamp(plan.runs / static_cast<std::uint32_t>(draws_.rows.size()), 1U, 256U)),
      order_(draws_.rows.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  Random(plan.seed, "order of draws").shuffle(order_);
}

const EngineInfo& choose_engine_for_draws(const Plan& plan, const Control& control) {
  Plan block = plan;
  block.runs = DrawOrder(plan).block_size();
  return choose_engine(block, control);
}

std::unique_ptr<Engine> with_drawn_parameters(const Plan& plan, const EngineInfo& engine) {
  return std::make_unique<DrawingEngine>(plan, engine);
}

}  // namespace netspread
