"""Spark's FPGrowth. Arguments: dump and its folder, or tokens and their file; then the support."""

import json
import os
import re
import sys

from pyspark.ml.fpm import FPGrowth
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

Itemsets = list[tuple[list[str], int]]


def frequent_itemsets(baskets: DataFrame, support: float) -> Itemsets:
    model = FPGrowth(itemsCol="items", minSupport=support).fit(baskets.cache())
    return [(row.items, row.freq) for row in model.freqItemsets.collect()]


def mine_dump(spark: SparkSession, folder: str, support: float) -> Itemsets:
    def table(name: str) -> DataFrame:
        return spark.read.csv(f"{folder}/{name}.tsv", sep="\t", header=True, quote="")

    movies = table("title.basics").where("titleType = 'movie'").select("tconst")
    actors = table("title.principals").where("category IN ('actor', 'actress')")
    casts = actors.join(f.broadcast(movies), "tconst").groupBy("tconst")
    itemsets = frequent_itemsets(casts.agg(f.collect_set("nconst").alias("items")).select("items"), support)
    ids = [items[0] for items, _ in itemsets if len(items) == 1]
    names = dict(table("name.basics").where(f.col("nconst").isin(ids)).select("nconst", "primaryName").collect())
    return [([names.get(item, item) for item in items], count) for items, count in itemsets]


def mine_tokens(spark: SparkSession, path: str, support: float) -> Itemsets:
    words = f.array_remove(f.split("value", " "), "")
    return frequent_itemsets(spark.read.text(path).select(words.alias("items")), support)


def jvm_peak_mib(spark: SparkSession) -> float:
    with open(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status") as status:
        return int(re.findall(r"VmHWM:\s*(\d+)", status.read())[0]) / 1024


def main(kind: str, path: str, support: str) -> None:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.master": "local[*]",
        "spark.driver.memory": "4g",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
    }
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    itemsets = (mine_dump if kind == "dump" else mine_tokens)(spark, path, float(support))
    print(json.dumps({"jvmMiB": jvm_peak_mib(spark), "itemsets": itemsets}))


main(*sys.argv[1:])
