# Google Benchmark suites.

BENCH := $(BUILD)/zturbo-bench
TESTED_PROGRAMS += $(BENCH)

$(BENCH): $(call objects_of,$(call sources_in,experiments/bench)) $(LIBRARY)
	$(LINK) -lbenchmark_main -lbenchmark $(LIBRARY_LIBS)

.PHONY: bench
bench: ## Time index kernels, micro-kernels, packing, products and factorisations; FILTER=REGEX
	@$(NEED) $(BUILD_PACKAGES) libbenchmark-dev
	@$(MAKE) $(PARALLEL) $(BENCH)
	$(BENCH) --benchmark_counters_tabular=true --benchmark_filter=$(call quote,$(or $(FILTER),.))
