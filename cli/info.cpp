#include <vector>

#include "cli/commands.hpp"
#include "cli/job.hpp"

namespace zturbo::cli {

void run_info(Job& job) {
  // A large prime of each class that may have a kernel of its own.
  std::vector<std::string> primes{"2",      "251",     "4093",   "65521",  "2^26-5",
                                  "2^31-1", "2^52-47", "2^61-1", "2^64-59"};
  if (job.field()) primes = {std::to_string(job.field()->modulus())};
  const Platform host = platform(Field(2), job.options());
  const std::string& isa = option_named("isa").choices[static_cast<std::size_t>(host.isa)];

  std::string text = "version: " + host.version +
                     "\ncpu features: " + joined(host.cpu_features, " ") + "\nisa: " + isa +
                     "\nthreads: " + std::to_string(host.threads) + "\n";
  JsonObject kernels;
  for (const std::string& prime : primes) {
    const Field field = parse_field(prime);
    const std::string kernel = platform(field, job.options()).kernel;
    text.append("kernel for p = ").append(prime).append(": ").append(kernel).append("\n");
    kernels.add(std::to_string(field.modulus()), JsonObject::string(kernel));
  }
  if (!job.arguments().has("json")) return print(text);

  std::vector<std::string> features = host.cpu_features;
  for (std::string& feature : features) feature = JsonObject::string(feature);
  job.json()
      .add("version", JsonObject::string(host.version))
      .add("cpu_features", "[" + joined(features, ", ") + "]")
      .add("isa", JsonObject::string(isa))
      .add("threads", host.threads)
      .add("kernels", kernels.text());
  print(job.json().text() + "\n");
}

}  // namespace zturbo::cli
