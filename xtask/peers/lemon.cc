// Times one of LEMON's solvers on a DIMACS file. Prints `ready`, then the seconds and the objective of each run.
#include <lemon/bellman_ford.h>
#include <lemon/cost_scaling.h>
#include <lemon/dijkstra.h>
#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>

using Graph = lemon::SmartDigraph;
using OnArcs = Graph::ArcMap<long long>;

static double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Solve> static int runs(Solve solve) {
  std::puts("ready");
  std::fflush(stdout);
  const double began = now();
  for (int run = 0; run < 5 && now() - began <= 1; ++run) {
    const double start = now(), objective = solve();
    std::printf("%.9f %.17g\n", now() - start, objective);
    std::fflush(stdout);
  }
  return 0;
}

template <class Solver> static int least_cost(std::istream &file) {
  Graph graph;
  OnArcs lower(graph), upper(graph), cost(graph);
  Graph::NodeMap<long long> supply(graph);
  lemon::readDimacsMin(file, graph, lower, upper, cost, supply);
  return runs([&] {
    Solver solver(graph);
    solver.lowerMap(lower).upperMap(upper).costMap(cost).supplyMap(supply).run();
    return solver.template totalCost<double>();
  });
}

template <class Solver> int distances(const Graph &graph, const OnArcs &lengths) {
  return runs([&] {
    Solver solver(graph, lengths);
    solver.run(graph.nodeFromId(0));
    double total = 0;
    for (Graph::NodeIt node(graph); node != lemon::INVALID; ++node)
      if (solver.reached(node)) total += solver.dist(node);
    return total;
  });
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  const std::string peer = arguments[1];
  std::ifstream file(arguments[2]);
  if (peer == "lemon-simplex") return least_cost<lemon::NetworkSimplex<Graph, long long>>(file);
  if (peer == "lemon-scaling") return least_cost<lemon::CostScaling<Graph, long long>>(file);
  Graph graph;
  OnArcs weight(graph);
  Graph::Node source, sink;
  if (peer == "lemon-preflow") {
    lemon::readDimacsMax(file, graph, weight, source, sink);
    return runs([&] {
      lemon::Preflow<Graph, OnArcs> solver(graph, weight, source, sink);
      solver.run();
      return double(solver.flowValue());
    });
  }
  lemon::readDimacsSp(file, graph, weight, source);
  if (peer == "lemon-bellman-ford") return distances<lemon::BellmanFord<Graph, OnArcs>>(graph, weight);
  return distances<lemon::Dijkstra<Graph, OnArcs>>(graph, weight);
}
