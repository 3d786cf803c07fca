#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

// Each peer runs in a worker program of its own, with its own compiler flags and environment.
//
//   WORKER P OPERATION            prints "routine<TAB>library" for each routine that applies
//   WORKER P OPERATION ROUTINE    reads a Job from standard input, and writes an Answer
//
// FFLAS takes minutes to compile, so this is the only header of ours that a peer includes.

namespace zturbo::experiments::peers {

/// A row-major matrix of residues. Rows are whole words, filled from the low bit up.
struct PackedMatrix {
  PackedMatrix() = default;
  PackedMatrix(std::size_t height, std::size_t width, std::size_t entry_bits)
      : rows(height), cols(width), bits(entry_bits), words(rows * row_words()) {}

  [[nodiscard]] std::size_t row_words() const { return (cols * bits + 63) / 64; }

  [[nodiscard]] std::uint64_t get(std::size_t i, std::size_t j) const {
    return words[i * row_words() + j * bits / 64] >> (j * bits % 64) & ~0ULL >> (64 - bits);
  }

  /// The entry must still be zero.
  void set(std::size_t i, std::size_t j, std::uint64_t value) {
    words[i * row_words() + j * bits / 64] |= value << (j * bits % 64);
  }

  std::size_t rows = 0;
  std::size_t cols = 0;
  std::size_t bits = 64;
  std::vector<std::uint64_t> words;
};

struct Job {
  /// Repeats `run` as the driver asked, each time after an untimed `prepare`.
  std::vector<double> time(const std::function<void()>& prepare,
                           const std::function<void()>& run) const;

  std::uint64_t modulus = 0;
  std::size_t least_repetitions = 1;
  double budget_seconds = 0;
  PackedMatrix a;
  PackedMatrix b;  ///< The right operand of a product, or the right-hand sides.
};

struct Answer {
  std::vector<double> seconds;
  std::size_t rank = 0;  ///< For the operation "rank".
  PackedMatrix matrix;   ///< For the others. A nullspace has its basis as columns.
};

struct Routine {
  std::string operation;
  std::string name;
  std::function<Answer(const Job&)> run;
};

struct Peer {
  std::string library;
  std::vector<Routine> routines;
};

/// Each worker defines this. It lists no routine for a prime that it cannot take.
Peer peer_for(std::uint64_t modulus);

}  // namespace zturbo::experiments::peers
