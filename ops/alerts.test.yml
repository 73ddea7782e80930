# promtool test rules ops/alerts.test.yml
# Every series is healthy for 15 minutes and then goes wrong: each alert must be silent, and then fire.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="guildbrief",instance="a"}'
        values: 1x15 0x15
    alert_rule_test:
      - { alertname: ProcessDown, eval_time: 15m, exp_alerts: [] }
      - alertname: ProcessDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical", job: "guildbrief", instance: "a" }
            exp_annotations:
              summary: "a does not answer."
              remedy: "Read its last log lines, and start it again."

  - interval: 1m
    input_series:
      - series: 'guildbrief_ready{check="postgres"}'
        values: 1x15 0x15
    alert_rule_test:
      - { alertname: NotReady, eval_time: 15m, exp_alerts: [] }
      - alertname: NotReady
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical", check: "postgres" }
            exp_annotations:
              summary: "The postgres check fails."
              remedy: "Read /readyz on that process, or run guildbrief doctor."

  - interval: 1m
    input_series:
      - series: 'guildbrief_shard_up{shard="3"}'
        values: 1x15 0x15
    alert_rule_test:
      - { alertname: ShardDown, eval_time: 15m, exp_alerts: [] }
      - alertname: ShardDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical", shard: "3" }
            exp_annotations:
              summary: "Shard 3 is not connected."
              remedy: "Check Discord's status page and the gateway's log."

  - interval: 1m
    input_series:
      - series: 'guildbrief_interaction_ack_seconds_bucket{le="2"}'
        values: 0+10x15 150x15
      - series: 'guildbrief_interaction_ack_seconds_bucket{le="3"}'
        values: 0+10x31
      - series: 'guildbrief_interaction_ack_seconds_bucket{le="+Inf"}'
        values: 0+10x31
    alert_rule_test:
      - { alertname: SlowAcknowledgements, eval_time: 15m, exp_alerts: [] }
      - alertname: SlowAcknowledgements
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical" }
            exp_annotations:
              summary: "Acknowledgements are close to Discord's 3 s deadline."
              remedy: "Give the gateway a process of its own, or spread its shards over more."

  - interval: 1m
    input_series:
      - series: 'guildbrief_summaries_total{outcome="summarized"}'
        values: 0+100x31
      - series: 'guildbrief_summaries_total{outcome="failed"}'
        values: 0+1x15 15+20x15
    alert_rule_test:
      - { alertname: SummariesFailing, eval_time: 15m, exp_alerts: [] }
      - alertname: SummariesFailing
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical" }
            exp_annotations:
              summary: "Over 5% of summaries fail or come too late."
              remedy: 'Search the resolvers'' log for "could not summarize".'

  - interval: 1m
    input_series:
      - series: 'guildbrief_queue_jobs{queue="summarize",state="waiting"}'
        values: 20x15 500x15
    alert_rule_test:
      - { alertname: QueueBacklog, eval_time: 15m, exp_alerts: [] }
      - alertname: QueueBacklog
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning" }
            exp_annotations:
              summary: "Over 200 members are waiting for a summary."
              remedy: "Add resolvers, unless Discord's or the model's rate limit is what holds them."

  - interval: 1m
    input_series:
      - series: 'guildbrief_queue_jobs{queue="summarize",state="waiting"}'
        values: 3x30
      - series: 'guildbrief_job_runs_total{queue="summarize",outcome="completed"}'
        values: 0+5x15 stale
    alert_rule_test:
      - { alertname: QueueStalled, eval_time: 15m, exp_alerts: [] }
      - alertname: QueueStalled
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "critical" }
            exp_annotations:
              summary: "Members are waiting, and no resolver is finishing anything."
              remedy: "Start a resolver, or read the log of those that run."

  - interval: 1m
    input_series:
      - series: 'guildbrief_model_breaker_open{provider="openai"}'
        values: 0x15 1x15
    alert_rule_test:
      - { alertname: ModelDown, eval_time: 15m, exp_alerts: [] }
      - alertname: ModelDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning", provider: "openai" }
            exp_annotations:
              summary: "Calls to openai are paused, so members get extractive summaries."
              remedy: "Check the provider's status page. Calls resume by themselves."

  - interval: 1m
    input_series:
      - series: 'guildbrief_model_answers_total{outcome="budget_spent"}'
        values: 0x15 1+1x15
      - series: 'guildbrief_model_answers_total{outcome="guild_budget_spent"}'
        values: 0+1x31
    alert_rule_test:
      - { alertname: ModelNeedsOperator, eval_time: 15m, exp_alerts: [] }
      - alertname: ModelNeedsOperator
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning", outcome: "budget_spent" }
            exp_annotations:
              summary: "The model can't be used: budget_spent."
              remedy: "Raise the daily budget, add credit, or run guildbrief doctor."

  - interval: 1m
    input_series:
      - series: "guildbrief_github_breaker_open"
        values: 0x15 1x15
    alert_rule_test:
      - { alertname: GitHubDown, eval_time: 15m, exp_alerts: [] }
      - alertname: GitHubDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning" }
            exp_annotations:
              summary: "Requests to GitHub are paused, and guilds get their saved prompts."
              remedy: "Nothing, unless it nears GUILDBRIEF_STALE_HOURS: then raise that."

  - interval: 1m
    input_series:
      - series: 'prompt_fetch_total{status="cached"}'
        values: 0+100x31
      - series: 'prompt_fetch_total{status="failed"}'
        values: 0+2x15 30+50x15
    alert_rule_test:
      - { alertname: HighPromptFetchFailureRate, eval_time: 15m, exp_alerts: [] }
      - alertname: HighPromptFetchFailureRate
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning" }
            exp_annotations:
              summary: "Over 10% of repository checks fail."
              remedy: "See github_api_errors_total for the kind of error."

  - interval: 1m
    input_series:
      - series: 'github_api_errors_total{error_type="429"}'
        values: 40x15 41+1x15
    alert_rule_test:
      - { alertname: GitHubAPIRateLimitExceeded, eval_time: 15m, exp_alerts: [] }
      - alertname: GitHubAPIRateLimitExceeded
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning" }
            exp_annotations:
              summary: "GitHub is rate-limiting the fetchers."
              remedy: "Set GITHUB_TOKEN, or use a GitHub App."

  - interval: 1m
    input_series:
      - series: 'prompt_cache_size_bytes{tier="memory"}'
        values: 5000000x15 200000000x15
    alert_rule_test:
      - { alertname: PromptCacheSizeExceeded, eval_time: 15m, exp_alerts: [] }
      - alertname: PromptCacheSizeExceeded
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning", tier: "memory" }
            exp_annotations:
              summary: "A process holds over 100 MB of prompts."
              remedy: "Check that it has memory to spare."

  - interval: 1m
    input_series:
      - series: "prompt_fallback_total"
        values: 0+1x15 15+90x15
      - series: 'guildbrief_summaries_total{outcome="summarized"}'
        values: 0+100x31
    alert_rule_test:
      - { alertname: FrequentFallbacksDetected, eval_time: 15m, exp_alerts: [] }
      - alertname: FrequentFallbacksDetected
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: "warning" }
            exp_annotations:
              summary: "Over 20% of summaries use stale or built-in prompts in place of the guild's."
              remedy: "See prompt_fallback_total for the reason."
