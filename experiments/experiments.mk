# The experiments: one driver program, with a source in experiments/drivers/ for each.

RESULTS ?= $(BUILD)/results
# The shell takes the folder from the environment, so that any character may be in its name.
export ZTURBO_RESULTS := $(value RESULTS)
ifeq ($(origin RESULTS),file)
ZTURBO_RESULTS := $(RESULTS)
endif

DRIVER := $(BUILD)/zturbo-experiments
DRIVER_OPTIONS = $(if $(filter-out 0,$(QUICK)),--quick) $(if $(filter-out 0,$(RESTART)),--restart) $(ARGS)
RUN_DRIVER = $(DRIVER) --results "$$ZTURBO_RESULTS" $(DRIVER_OPTIONS)

SUPPORT_OBJECTS := $(call objects_of,$(call sources_in,experiments/support experiments/peers) \
  experiments/runner/text.cpp experiments/runner/folder.cpp)
DRIVER_OBJECTS := $(sort $(SUPPORT_OBJECTS) \
  $(call objects_of,$(call sources_in,experiments/runner experiments/drivers)))

# Only the sources count towards "-dirty": a run that rewrites results/ is still the same build.
COMMIT = $(shell git rev-parse --short=12 HEAD 2>/dev/null || echo unknown)$(if $(shell \
  git status --porcelain -- include kernels layout factor experiments make 2>/dev/null),-dirty)
RECORDED_FLAGS = $(filter -std=% -f%,$(PROJECT_FLAGS)) $(CXXFLAGS); kernels: $(KERNEL_FLAGS)
BUILD_FACTS := $(BUILD)/generated/build_facts.cpp

$(BUILD_FACTS): FORCE
	@mkdir -p $(@D)
	@printf '%s\n' '#include "experiments/runner/provenance.hpp"' \
	  'const char* const zturbo::experiments::build_commit = "$(COMMIT)";' \
	  $(call quote,const char* const zturbo::experiments::build_flags = R"--($(RECORDED_FLAGS))--";) \
	  > $@.$$$$; if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi

$(DRIVER): $(DRIVER_OBJECTS) $(call objects_of,$(BUILD_FACTS)) $(LIBRARY)
	$(LINK) $(BOOST_LIBS) $(LIBRARY_LIBS)
