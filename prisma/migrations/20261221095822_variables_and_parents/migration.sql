-- AlterTable
ALTER TABLE "prompt_snapshots" ADD COLUMN     "parent" TEXT,
ADD COLUMN     "parent_commit" TEXT,
ADD COLUMN     "parent_id" TEXT,
ADD COLUMN     "parent_is_private" BOOLEAN;

-- AlterTable
ALTER TABLE "prompt_sources" ADD COLUMN     "extended_state" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "parent" TEXT;

-- CreateTable
CREATE TABLE "guild_variables" (
    "guild_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,

    CONSTRAINT "guild_variables_pkey" PRIMARY KEY ("guild_id","name")
);

-- CreateIndex
CREATE INDEX "prompt_snapshots_parent_id_used_at_idx" ON "prompt_snapshots"("parent_id", "used_at");

-- CreateIndex
CREATE INDEX "prompt_sources_parent_idx" ON "prompt_sources"("parent");

-- AddForeignKey
ALTER TABLE "guild_variables" ADD CONSTRAINT "guild_variables_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "guild_configs"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;
