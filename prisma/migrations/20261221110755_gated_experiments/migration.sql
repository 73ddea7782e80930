-- AlterTable
ALTER TABLE "verdicts" ADD COLUMN     "experiment_id" UUID;

-- CreateIndex
CREATE INDEX "verdicts_experiment_id_idx" ON "verdicts"("experiment_id");

-- AddForeignKey
ALTER TABLE "verdicts" ADD CONSTRAINT "verdicts_experiment_id_fkey" FOREIGN KEY ("experiment_id") REFERENCES "experiments"("id") ON DELETE SET NULL ON UPDATE CASCADE;
