name: bdl
source: arctic-bdl
