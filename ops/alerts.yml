# Prometheus alert rules. Scrape every process's /metrics under the job name guildbrief.
groups:
  - name: guildbrief
    rules:
      - alert: ProcessDown
        expr: up{job="guildbrief"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          remedy: "Read its last log lines, and start it again."

      - alert: NotReady
        expr: guildbrief_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The {{ $labels.check }} check fails."
          remedy: "Read /readyz on that process, or run guildbrief doctor."

      - alert: ShardDown
        expr: guildbrief_shard_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Shard {{ $labels.shard }} is not connected."
          remedy: "Check Discord's status page and the gateway's log."

      - alert: SlowAcknowledgements
        expr: histogram_quantile(0.99, sum by (le) (rate(guildbrief_interaction_ack_seconds_bucket[5m]))) > 2
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Acknowledgements are close to Discord's 3 s deadline."
          remedy: "Give the gateway a process of its own, or spread its shards over more."

      - alert: SummariesFailing
        expr: sum(rate(guildbrief_summaries_total{outcome=~"failed|too-late"}[5m])) / sum(rate(guildbrief_summaries_total[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Over 5% of summaries fail or come too late."
          remedy: 'Search the resolvers'' log for "could not summarize".'

      # A resolver that is gone has no series left to alert on, and a small bot never builds a backlog.
      - alert: QueueStalled
        expr: max(guildbrief_queue_jobs{queue=~"summarize|tasks",state="waiting"}) > 0 unless sum(rate(guildbrief_job_runs_total{queue=~"summarize|tasks"}[5m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Members are waiting, and no resolver is finishing anything."
          remedy: "Start a resolver, or read the log of those that run."

      - alert: QueueBacklog
        expr: max(guildbrief_queue_jobs{queue=~"summarize|tasks",state="waiting"}) > 200
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 200 members are waiting for a summary."
          remedy: "Add resolvers, unless Discord's or the model's rate limit is what holds them."

      - alert: ModelDown
        expr: max by (provider) (guildbrief_model_breaker_open) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Calls to {{ $labels.provider }} are paused, so members get extractive summaries."
          remedy: "Check the provider's status page. Calls resume by themselves."

      - alert: ModelNeedsOperator
        expr: sum by (outcome) (rate(guildbrief_model_answers_total{outcome=~"budget_spent|model_credit_spent|model_auth_failed|model_not_found"}[10m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The model can't be used: {{ $labels.outcome }}."
          remedy: "Raise the daily budget, add credit, or run guildbrief doctor."

      - alert: GitHubDown
        expr: max(max_over_time(guildbrief_github_breaker_open[5m])) == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Requests to GitHub are paused, and guilds get their saved prompts."
          remedy: "Nothing, unless it nears GUILDBRIEF_STALE_HOURS: then raise that."

      - alert: HighPromptFetchFailureRate
        expr: sum(rate(prompt_fetch_total{status="failed"}[5m])) / sum(rate(prompt_fetch_total[5m])) > 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 10% of repository checks fail."
          remedy: "See github_api_errors_total for the kind of error."

      - alert: GitHubAPIRateLimitExceeded
        expr: sum(increase(github_api_errors_total{error_type="429"}[30m])) > 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "GitHub is rate-limiting the fetchers."
          remedy: "Set GITHUB_TOKEN, or use a GitHub App."

      - alert: PromptCacheSizeExceeded
        expr: prompt_cache_size_bytes{tier="memory"} > 100e6
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "A process holds over 100 MB of prompts."
          remedy: "Check that it has memory to spare."

      - alert: FrequentFallbacksDetected
        expr: sum(rate(prompt_fallback_total[10m])) / sum(rate(guildbrief_summaries_total[10m])) > 0.2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 20% of summaries use stale or built-in prompts in place of the guild's."
          remedy: "See prompt_fallback_total for the reason."
