#pragma once

#include <cstdio>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "experiments/peers/workers/protocol.hpp"

namespace zturbo::experiments::peers {

/// Moves jobs and answers through a file. One list of fields serves for reading and for writing.
class Wire {
 public:
  enum class Direction { read, write };

  Wire(std::FILE* file, Direction direction) : file_(file), direction_(direction) {}

  void carry(Job& job) {
    carry_all(job.modulus, job.least_repetitions, job.budget_seconds, job.a, job.b);
  }

  void carry(Answer& answer) { carry_all(answer.seconds, answer.rank, answer.matrix); }

 private:
  void carry(PackedMatrix& matrix) {
    carry_all(matrix.rows, matrix.cols, matrix.bits, matrix.words);
  }

  template <class Number>
  void carry(std::vector<Number>& numbers) {
    std::size_t count = numbers.size();
    carry(count);
    numbers.resize(count);
    carry_bytes(numbers.data(), count * sizeof(Number));
  }

  template <class Number>
  void carry(Number& number) {
    static_assert(std::is_arithmetic_v<Number>);
    carry_bytes(&number, sizeof number);
  }

  template <class... Fields>
  void carry_all(Fields&... fields) {
    (carry(fields), ...);
  }

  void carry_bytes(void* data, std::size_t count) {
    if (count == 0) return;
    const std::size_t done = direction_ == Direction::read ? std::fread(data, 1, count, file_)
                                                           : std::fwrite(data, 1, count, file_);
    if (done != count) throw std::runtime_error("a message to or from a peer was cut short");
  }

  std::FILE* file_;
  Direction direction_;
};

}  // namespace zturbo::experiments::peers
