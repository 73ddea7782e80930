-- CreateTable
CREATE TABLE "gates" (
    "guild_id" TEXT NOT NULL,
    "admin_id" TEXT NOT NULL,

    CONSTRAINT "gates_pkey" PRIMARY KEY ("guild_id")
);

-- CreateTable
CREATE TABLE "verdicts" (
    "guild_id" TEXT NOT NULL,
    "snapshot_id" TEXT NOT NULL,
    "commit" TEXT NOT NULL,
    "outcome" TEXT NOT NULL DEFAULT 'pending',
    "findings" JSONB NOT NULL DEFAULT '{}',
    "is_held" BOOLEAN NOT NULL DEFAULT true,
    "is_news" BOOLEAN NOT NULL DEFAULT false,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "due_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "verdicts_pkey" PRIMARY KEY ("guild_id","snapshot_id","commit")
);

-- CreateIndex
CREATE INDEX "verdicts_snapshot_id_idx" ON "verdicts"("snapshot_id");

-- CreateIndex
CREATE INDEX "verdicts_is_held_due_at_idx" ON "verdicts"("is_held", "due_at");

-- CreateIndex
CREATE INDEX "verdicts_is_news_idx" ON "verdicts"("is_news");

-- AddForeignKey
ALTER TABLE "gates" ADD CONSTRAINT "gates_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "guild_configs"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "verdicts" ADD CONSTRAINT "verdicts_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "subscriptions"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "verdicts" ADD CONSTRAINT "verdicts_snapshot_id_fkey" FOREIGN KEY ("snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE CASCADE ON UPDATE CASCADE;
