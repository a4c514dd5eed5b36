name: slt
source: arctic-slt
