#include "experiments/support/process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "experiments/runner/text.hpp"

namespace zturbo::experiments {

UnnamedFile unnamed_file() {
  UnnamedFile file(std::tmpfile());
  if (!file) throw std::system_error(errno, std::generic_category(), "no temporary file");
  return file;
}

UnnamedFile run_program(const std::vector<std::string>& command, std::FILE* input) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) {
    arguments[i] = const_cast<char*>(command[i].c_str());
  }
  UnnamedFile output = unnamed_file();
  const UnnamedFile errors = unnamed_file();

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  if (input != nullptr) {
    // The child moves the shared offset behind stdio's back, so rewind() might skip the seek.
    std::fflush(input);
    lseek(fileno(input), 0, SEEK_SET);
    posix_spawn_file_actions_adddup2(&streams, fileno(input), STDIN_FILENO);
  }
  posix_spawn_file_actions_adddup2(&streams, fileno(output.get()), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, fileno(errors.get()), STDERR_FILENO);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0) {
    std::string line;
    for (const std::string& word : command) append_item(line, " ", word);
    std::rewind(errors.get());
    throw std::runtime_error(formatted(
        "`%s` ended with %s %d: %s", line.c_str(), WIFEXITED(status) ? "status" : "signal",
        WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status), text_of(errors).c_str()));
  }
  std::rewind(output.get());
  return output;
}

std::string text_of(const UnnamedFile& file) {
  std::string text;
  for (int c = 0; (c = std::fgetc(file.get())) != EOF;) text += static_cast<char>(c);
  return text;
}

}  // namespace zturbo::experiments
